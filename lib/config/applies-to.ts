import { posix } from "node:path";
import { fitsPattern } from "../files/find.ts";
import { withForwardSlashes } from "../files/paths.ts";
import type { Source } from "../scenario/model.ts";
import { fitsKey } from "../triggers/match.ts";
import type { Config } from "./schema.ts";

export type AppliesTo = NonNullable<NonNullable<Config["rules"]>[string]["appliesTo"]>;

const pathOf = (dataset: string): string => posix.normalize(withForwardSlashes(dataset)).replace(/\/$/, "");

/** Whether the source has the rule's fields is known only once it is read. */
export function appliesToSource({ dataset, layer, connection }: AppliesTo, source: Source): boolean {
  if (source.type !== "datafile" && source.type !== "database") return false;
  const path = source.dataset === undefined ? undefined : pathOf(source.dataset);
  const fits = (pattern: string | undefined, name: string | undefined): boolean =>
    pattern === undefined || (name !== undefined && fitsPattern(pattern, name));
  return (
    (dataset === undefined || (path !== undefined && fitsKey(`**/${pathOf(dataset)}`, path))) &&
    fits(layer, source.type === "datafile" ? (source.layer ?? posix.parse(path ?? "").name) : undefined) &&
    fits(connection, "connection" in source ? source.connection : undefined)
  );
}

/** The same for two sources that give the same records. */
export function identityOf(source: Source): string {
  const idle = { place: 0, request: 0, requestParams: 0, column: 0, fresh: 0, timeoutSeconds: 0, format: 0 };
  const parts = Object.entries({ ...source, ...idle, dataset: source.dataset && pathOf(source.dataset) });
  return JSON.stringify(parts.filter(([, value]) => value).sort());
}
