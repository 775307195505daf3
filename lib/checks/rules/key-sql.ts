import { InputError } from "../../errors.ts";
import { canonicalNumber } from "../../tables/decimal-sql.ts";
import type { Column } from "../../tables/tables.ts";
import type { Link } from "./model.ts";
import { plainNumberSql } from "./number-text.ts";
import type { Scope } from "./scope.ts";

export type KeyKind = NonNullable<Link["as"]>;

export interface Key {
  /** The same text for the same key. NULL for a null. */
  sql: string;
  /** It is not null, and yet not the number or date that it should be. It then equals only the same text. */
  isUnreadable: string;
}

/** Text is compared as text, unless one of the fields is typed otherwise. */
export function kindOfKey(columns: Column[], as: Link["as"]): KeyKind {
  const geometry = columns.find(({ type }) => type === "geometry");
  if (geometry) throw new InputError(`${geometry.name} is a geometry, and cannot be a key`);
  return as ?? (["number", "date"] as const).find((kind) => columns.some(({ type }) => type === kind)) ?? "text";
}

export function keyOf({ sql }: Column, kind: KeyKind, scope: Scope): Key {
  if (kind === "text") return { sql, isUnreadable: "false" };
  const read = `(${kind === "number" ? canonicalNumber(sql) : plainNumberSql(sql, kind, scope)})`;
  return { sql: `coalesce(${read}, '?' || ${sql})`, isUnreadable: `(${sql} IS NOT NULL AND ${read} IS NULL)` };
}
