import { sqlText } from "../../datasets/duckdb.ts";
import type { Column } from "../../tables/tables.ts";
import { keyOf, kindOfKey } from "./key-sql.ts";
import type { Lookup } from "./model.ts";
import { allHold, type Line, type Scope, type Shown, shownField } from "./scope.ts";

/** How the linked records become one figure. Each is SQL over their columns. */
export interface Summing {
  /** The figure, over `relation`, whose records have `v` and `n` from the two below. */
  figure(relation: string): Promise<string>;
  value: string;
  /** The value as it is calculated with. Where that is NULL, it cannot be read. */
  number: string;
}

/** SQL over a record that is being judged. */
export interface Linked {
  /** How many records surely belong to it. */
  count: string;
  figure: string;
  /** A message where a value that cannot be read may have changed these two, and otherwise NULL. */
  doubt: string;
  shown: Shown[];
}

/** Makes a table with a row for each key of the linked source, and joins it to the records. */
export async function linkedSql(lookup: Lookup, filters: Line[], scope: Scope, summing?: Summing): Promise<Linked> {
  const { db } = scope;
  const [own, other] = [scope.source().table, scope.source(lookup.source)];
  const name = scope.newName();
  const links = lookup.links.map(({ field, to, as }, at) => {
    const columns = [own.column(field), other.table.column(to)] as [Column, Column];
    const kind = kindOfKey(columns, as);
    const [here, there] = [keyOf(columns[0], kind, scope), keyOf(columns[1], kind, scope)];
    return { columns, kind, here, there, key: `${name}_k${at}` };
  });
  const canDoubt = filters.length > 0 || summing !== undefined;
  const columns = [
    ...links.map(({ there, key }) => `${there.sql} AS ${key}`),
    `${allHold(filters)} AS selected, ${canDoubt ? "rn" : "0"} AS rn`,
    `${summing?.value ?? "NULL"} AS v, ${summing?.number ?? "0"} AS n`,
  ];
  const isWanted = ["selected IS NOT FALSE", ...links.map(({ key }) => `${key} IS NOT NULL`)].join(" AND ");
  const records = `FROM (SELECT ${columns} FROM ${canDoubt ? other.numbered : other.rows}) WHERE ${isWanted}`;
  await db.all(`CREATE ${summing ? "TABLE" : "VIEW"} ${name}_records AS ${records}`);
  const keys = links.map(({ key }) => key);
  await db.all(`
    CREATE TABLE ${name} AS
    SELECT ${keys.map((key) => `${key}, `).join("")} count(*) FILTER (selected) AS ${name}_count,
      ${(await summing?.figure(`${name}_records`)) ?? "NULL"} AS ${name}_figure,
      ${canDoubt ? "min(rn) FILTER (selected IS NULL OR n IS NULL)" : "NULL::BIGINT"} AS ${name}_doubt
    FROM ${name}_records ${keys.length > 0 ? `GROUP BY ${keys}` : ""};
    DROP ${summing ? "TABLE" : "VIEW"} ${name}_records`);
  scope.joins.push(
    `LEFT JOIN ${name} ON ${links.map(({ here, key }) => `${here.sql} = ${key}`).join(" AND ") || "true"}`,
  );

  const typed = links.filter(({ kind }) => kind !== "text");
  for (const { key, kind, columns } of typed) {
    const [[odd] = []] = await db.all(`SELECT count(*) FROM ${name} WHERE starts_with(${key}, '?')`);
    if (!odd) continue;
    const where = `${other.table.name}: ${columns[1].name}`;
    scope.warnings.push(`${where} is not always a ${kind}, so some of its records are linked by text alone`);
  }
  const unreadable = typed.map(
    ({ here, kind, columns }) =>
      `WHEN ${name}_count IS NULL AND ${here.isUnreadable} THEN ${sqlText(`${columns[0].name} is not a ${kind}`)}`,
  );
  const row = `'Row ' || ${name}_doubt || ${sqlText(` of ${other.table.name} has a null or a value that cannot be read`)}`;
  return {
    count: `coalesce(${name}_count, 0)`,
    figure: `${name}_figure`,
    doubt: `CASE ${unreadable.join(" ")} WHEN ${name}_doubt IS NOT NULL THEN ${row} END`,
    shown: links.map(({ columns }) => shownField(columns[0], scope)),
  };
}
