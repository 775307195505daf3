import { sqlText } from "../../datasets/duckdb.ts";
import { InputError } from "../../errors.ts";
import type { Table } from "../../tables/tables.ts";
import { aggregateSql, type OperandSql } from "./aggregate-sql.ts";
import { byteTestOf } from "./byte-tests.ts";
import { conditionSql } from "./comparator-sql.ts";
import { describePart } from "./describe.ts";
import { linkedSql } from "./lookup-sql.ts";
import type { Clause, Comparison, Exists, Group, Lookup, Operand } from "./model.ts";
import { type Line, type Scope, shownField } from "./scope.ts";

export async function linesOf(clauses: Clause[], table: Table, scope: Scope): Promise<Line[]> {
  const lines: Line[] = [];
  for (const clause of clauses) {
    if (clause.kind === "comparison") lines.push(await comparisonLine(clause, table, scope));
    else lines.push(await ("clauses" in clause ? groupLine(clause, table, scope) : existsLine(clause, scope)));
  }
  return lines;
}

const filtersOf = ({ when, source }: Lookup, scope: Scope): Promise<Line[]> =>
  linesOf(when, scope.source(source).table, scope);

const whyNot = (clause: Clause, holds: string, doubt: string): string =>
  `CASE WHEN ${holds} IS NULL THEN ${doubt} ELSE ${sqlText(`Expected that ${describePart(clause)}`)} END`;

/** SQL's AND and OR leave open just what an unreadable value could change. */
async function groupLine(group: Group, table: Table, scope: Scope): Promise<Line> {
  const lines = await linesOf(group.clauses, table, scope);
  const holds = `(${lines.map((line) => line.holds).join(group.kind === "anyOf" ? " OR " : " AND ")})`;
  const doubt = `CASE ${lines.map((line) => `WHEN ${line.holds} IS NULL THEN ${line.why}`).join(" ")} END`;
  return { holds, why: whyNot(group, holds, doubt), shown: lines.flatMap(({ shown }) => shown) };
}

async function existsLine(clause: Exists, scope: Scope): Promise<Line> {
  const { count, doubt, shown } = await linkedSql(clause, await filtersOf(clause, scope), scope);
  const exists = `(CASE WHEN ${count} > 0 THEN true WHEN ${doubt} IS NULL THEN false END)`;
  const holds = clause.kind === "exists" ? exists : `(NOT ${exists})`;
  return { holds, why: whyNot(clause, holds, doubt), shown };
}

async function comparisonLine(clause: Comparison, table: Table, scope: Scope): Promise<Line> {
  const byteTest = byteTestOf(clause, table);
  const { condition } = byteTest ?? clause;
  const operandOf = async (operand: Operand): Promise<OperandSql> => {
    if (typeof operand !== "string") {
      return aggregateSql(operand, condition.as ?? "number", await filtersOf(operand, scope), scope);
    }
    const column = byteTest?.column ?? table.column(operand);
    if (column.type === "geometry" && !condition.comparator.endsWith("null")) {
      throw new InputError(`${column.name} is a geometry, which takes only the comparators null and notnull`);
    }
    const invalid = sqlText(`${column.name} is not a number here: it may be on the inactive side of a REDEFINES`);
    const doubt = column.mayBeBytes ? `CASE WHEN starts_with(${column.sql}, 'x') THEN ${invalid} END` : undefined;
    return { name: column.name, sql: column.sql, doubt, shown: [shownField(column, scope)] };
  };
  const value = await operandOf(clause.value);
  const expected = clause.expected === undefined ? undefined : await operandOf(clause.expected);
  const operands = expected ? [value, expected] : [value];
  const options = { expected: expected?.sql, onFault: scope.onFault };
  const compared = await conditionSql(scope.db, condition, value.sql, options);
  const doubts = operands.flatMap(({ doubt }) => doubt ?? []);
  const holds = doubts.length > 0 ? `(CASE WHEN coalesce(${doubts}) IS NULL THEN ${compared} END)` : compared;

  const nulls = operands.map(({ name, sql }) => `WHEN ${sql} IS NULL THEN ${sqlText(`${name} is null`)}`);
  const fields = [clause.value, clause.expected].filter((operand) => typeof operand === "string").join(" or ");
  const isSpelled = /match|range|list|date|time/.test(condition.comparator) && expected;
  const unreadable = isSpelled
    ? `${fields} does not suit ${condition.comparator}`
    : `${fields} is not a ${condition.as ?? "number"}`;
  const doubt = `coalesce(${[...doubts, `CASE ${nulls.join(" ")} ELSE ${sqlText(unreadable)} END`]})`;
  const line = { holds, why: whyNot(clause, holds, doubt), shown: operands.flatMap(({ shown }) => shown) };

  const guessesKind = ["eq", "in list"].includes(condition.comparator) && !condition.as && !condition.tolerance;
  if (!guessesKind || !(expected || /\d/.test(condition.expected))) return line;
  const asText = await conditionSql(scope.db, { ...condition, as: "text" }, value.sql, options);
  const warning = `"${describePart(clause)}" holds in some records only as a number; as="number" or as="text" says which is meant`;
  return { ...line, caveat: { when: `CASE WHEN NOT ${asText} THEN ${holds} END`, warning } };
}
