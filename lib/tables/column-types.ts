import type { Attribute } from "../datasets/dataset.ts";

export interface Field extends Pick<Attribute, "aliases" | "bytes" | "mayBeBytes"> {
  /** As the user knows it. */
  name: string;
  /** A geometry is WKB in hexadecimal. A value need not fit its type: SQLite and dBASE do not insist. */
  type: "text" | "number" | "date" | "geometry";
  /** Text that its format declares to be true or false, in that format's spelling. */
  isBoolean?: boolean;
  /** It stands for the bytes of the field of this name. */
  isBytes?: boolean;
}

const NUMBER =
  /^((unsigned )?(u?(tiny|small|medium|big|huge|large) ?)?u?int(eger)?\d*( unsigned)?|number|numeric|decimal|real|float\d*|double( precision)?) ?(\([\d, ]*\))?$|^[nf]\(\d/i;
const DATE = /^(date|datetime|timestamp(_\w+|tz| with(out)? time zone)?)(\(\d\))?$|^d\(\d/i;
const BOOLEAN = /^(bool|boolean|logical)$|^l\(\d/i;

/** From a type as any reader declares it. A reader refuses the values of a type that has no exact text. */
export function fieldOf(name: string, declared: string): Field {
  if (BOOLEAN.test(declared)) return { name, type: "text", isBoolean: true };
  return { name, type: NUMBER.test(declared) ? "number" : DATE.test(declared) ? "date" : "text" };
}
