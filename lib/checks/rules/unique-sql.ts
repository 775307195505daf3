import { sqlText } from "../../datasets/duckdb.ts";
import { keyOf, kindOfKey } from "./key-sql.ts";
import type { Unique } from "./model.ts";
import { type Line, type Scope, shownField } from "./scope.ts";

/** Its table of repeated keys stays empty unless some records' hashes are the same, which saves a scan. */
export interface UniqueLine extends Line {
  hash: string;
  findRepeats: string;
}

/** Every selected record whose key another one has is a violation. Nulls are the same key. */
export async function uniqueLine({ fields, as }: Unique, selected: string, scope: Scope): Promise<UniqueLine> {
  const { table, rows } = scope.source();
  const name = scope.newName();
  const columns = fields.map((field) => table.column(field));
  const keys = columns.map((column) => keyOf(column, kindOfKey([column], as), scope));
  const values = keys.map(({ sql }) => sql);
  await scope.db.all(`CREATE TABLE ${name} (${keys.map((_, at) => `${name}_k${at} VARCHAR`)}, ${name}_count BIGINT)`);
  const isSame = keys.map(({ sql }, at) => `${sql} IS NOT DISTINCT FROM ${name}_k${at}`);
  scope.joins.push(`LEFT JOIN ${name} ON ${isSame.join(" AND ")}`);

  const isUnreadable = as ? `(${keys.map((key) => key.isUnreadable).join(" OR ")})` : "false";
  const shared = `${name}_count || ${sqlText(` records have this ${fields.join(" + ")}`)}`;
  return {
    hash: `hash(${values})`,
    findRepeats: `INSERT INTO ${name} SELECT ${values}, count(*) FROM ${rows} WHERE ${selected} GROUP BY ALL HAVING count(*) > 1`,
    holds: `(CASE WHEN NOT ${isUnreadable} THEN ${name}_count IS NULL END)`,
    why: `CASE WHEN ${isUnreadable} THEN ${sqlText(`${fields.join(" or ")} is not a ${as}`)} ELSE ${shared} END`,
    shown: columns.map((column) => shownField(column, scope)),
  };
}
