import { nearest, suggestName } from "../../../scenario/nearest.ts";
import type { Refusal } from "../model.ts";
import { Fault } from "./fault.ts";

type Data = Record<string, unknown>;

const isRefusal = (value: unknown): value is Refusal => value instanceof Object && "$refused" in value;
const isIndex = (key: string): boolean => /^\d+$/.test(key);

function pathTo(parent: string, key: string): string {
  if (isIndex(key)) return `${parent}[${key}]`;
  return /^[\w$]+$/.test(key) ? `${parent}.${key}` : `${parent}[${JSON.stringify(key)}]`;
}

/** The data, read-only. Reading what it lacks is a fault, and each plain value that is read goes into `read`. */
export function watched(data: unknown, path: string, read: Map<string, unknown>): unknown {
  if (isRefusal(data)) throw new Fault(`${path} ${data.$refused}`);
  if (typeof data !== "object" || data === null) {
    read.set(path, data);
    return data;
  }
  const target = data as Data;
  const isListed = (key: string): boolean => !(isRefusal(target[key]) && target[key].unlisted);
  const memberOf = (key: string): unknown => {
    if (Object.hasOwn(target, key)) return target[key];
    // So that a rule can be read by its id.
    const named = Array.isArray(data) ? data.find((item) => item?.id === key) : undefined;
    if (named) return named;
    const known = Array.isArray(data) ? data.flatMap((item) => item?.id ?? []) : Object.keys(target).filter(isListed);
    throw new Fault(`${pathTo(path, key)} does not exist. ${suggestName(key, known) ?? ""}`.trim());
  };
  const refuseChange = (): never => {
    throw new Fault(`${path} cannot be changed. To compare, write ==`);
  };
  return new Proxy(target, {
    get(_target, key): unknown {
      if (typeof key === "symbol" || key === "toJSON") return Reflect.get(target, key);
      if (Array.isArray(data) && key !== "length" && key in Array.prototype) return target[key];
      return watched(memberOf(key), pathTo(path, key), read);
    },
    ownKeys: () => Reflect.ownKeys(target).filter((key) => isListed(key as string)),
    set: refuseChange,
    deleteProperty: refuseChange,
  });
}

/** Makes a misspelling such as value.lenght a fault, where JavaScript gives undefined. */
export function refuseUnknownMembers(prototype: object, kind: string): void {
  const end = new Proxy(Object.prototype, {
    get(target, key, receiver): unknown {
      if (typeof key === "symbol" || key in target || isIndex(key)) return Reflect.get(target, key, receiver);
      const meant = nearest(key, Object.getOwnPropertyNames(prototype));
      throw new Fault(`${kind} has no ${key}${meant ? `. Did you mean "${meant}"?` : ""}`);
    },
  });
  Object.setPrototypeOf(prototype, end);
}
