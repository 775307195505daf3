import type { Value } from "../../datasets/value.ts";
import { nameOfAggregate } from "./describe.ts";
import type { KeyKind } from "./key-sql.ts";
import { linkedSql, type Summing } from "./lookup-sql.ts";
import type { Aggregate } from "./model.ts";
import { averageOf, plainNumberSql } from "./number-text.ts";
import type { Line, Scope, Shown } from "./scope.ts";

/** One side of a comparison. */
export interface OperandSql {
  name: string;
  /** A VARCHAR. */
  sql: string;
  /** A message where there is no value to compare, and otherwise NULL. */
  doubt?: string;
  shown: Shown[];
}

const BIGINT_DIGITS = 18;
const SHOWN_DECIMALS = 20;

export async function aggregateSql(
  aggregate: Aggregate,
  as: KeyKind,
  filters: Line[],
  scope: Scope,
): Promise<OperandSql> {
  const { function: calculation, field } = aggregate;
  const column = field === undefined ? undefined : scope.source(aggregate.source).table.column(field);
  const summing = column && summingOf(calculation, column.sql, as, scope);
  const linked = await linkedSql(aggregate, filters, scope, summing);
  const startsAtZero = calculation === "count" || calculation === "sum";
  const figure = column ? linked.figure : `${linked.count}::VARCHAR`;
  const sql = startsAtZero ? `coalesce(${figure}, '0')` : figure;
  const name = nameOfAggregate(aggregate);
  const cut = calculation === "average" ? `regexp_replace(${sql}, '([.][0-9]{${SHOWN_DECIMALS}}).+', '\\1…')` : sql;
  const isMasked = column !== undefined && calculation !== "count" && scope.isMasked(column);
  return {
    name,
    sql,
    doubt: `coalesce(${linked.doubt}, CASE WHEN ${sql} IS NULL THEN 'There is no record to take the ${calculation} of' END)`,
    shown: [...linked.shown, { name, sql: `CASE WHEN ${linked.doubt} IS NULL THEN ${cut} END`, isMasked }],
  };
}

function summingOf(calculation: Aggregate["function"], value: string, as: KeyKind, scope: Scope): Summing {
  if (calculation === "count") return { value, number: "0", figure: async () => "count(v)::VARCHAR" };
  if (as === "text") return { value, number: value, figure: async () => `${calculation}(v)` };
  const isExtreme = calculation === "min" || calculation === "max";
  return {
    value: isExtreme ? value : "NULL",
    number: plainNumberSql(value, as, scope),
    async figure(relation): Promise<string> {
      const { scaled, scale } = await wholeNumbersOf(relation, scope);
      if (isExtreme) return `(${calculation}({'order': ${scaled}, 'written': v})).written`;
      const sum = `sum(${scaled})::VARCHAR`;
      if (calculation === "sum") return withPoint(sum, scale);
      const average = ([total, count]: Value[]): Value =>
        total && count ? averageOf(BigInt(total), scale, BigInt(count)) : null;
      return scope.db.define(2, (rows) => rows.map(average))(sum, "count(n)::VARCHAR");
    },
  };
}

/** Moves every point equally far to the right, since whole numbers add exactly at any length. */
async function wholeNumbersOf(relation: string, { db }: Scope): Promise<{ scaled: string; scale: number }> {
  const [whole, fraction] = ["split_part(n, '.', 1)", "split_part(n, '.', 2)"];
  const [longest = []] = await db.all(`SELECT max(strlen(${whole})), max(strlen(${fraction})) FROM ${relation}`);
  const [digits, scale] = longest.map(Number) as [number, number];
  const type = digits + scale <= BIGINT_DIGITS ? "BIGINT" : "BIGNUM";
  // A BIGNUM can be minus zero.
  const text = `(${whole} || rpad(${fraction}, ${scale}, '0'))`;
  return { scaled: `${type === "BIGNUM" ? `regexp_replace(${text}, '^-0+$', '0')` : text}::${type}`, scale };
}

function withPoint(scaled: string, scale: number): string {
  if (scale === 0) return scaled;
  const digits = `ltrim(${scaled}, '-')`;
  const padded = `lpad(${digits}, greatest(strlen(${digits}), ${scale + 1})::INTEGER, '0')`;
  return `if(starts_with(${scaled}, '-'), '-', '') || left(${padded}, -${scale}) || '.' || right(${padded}, ${scale})`;
}
