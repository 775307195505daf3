import type { DuckDBListValue } from "@duckdb/node-api";
import type { DuckDb } from "../../datasets/duckdb.ts";
import type { Relation } from "../../tables/tables.ts";
import { type RuleSql, violates } from "./rule-sql.ts";
import type { UniqueLine } from "./unique-sql.ts";

/** A rule with stopafter is tried on this many records first, and sees no more if it stops there. */
export const FIRST_RECORDS = 100_000;
/** Each part of a query takes memory that DuckDB cannot spill. */
export const RULES_A_SCAN = 32;

type Records = Pick<Relation, "rows" | "numbered">;

export interface Finding {
  examined: number;
  violations: number;
  /** The row of its last violation, where stopafter ended the search. */
  stoppedAt?: number;
  warnings: string[];
  /** Two of its records have the same hash of a unique key. */
  mayRepeat: boolean;
  /** The table that holds its violations, with their `rn` and all that its SQL reads. */
  found?: string;
}

export async function search(db: DuckDb, records: Records, rules: RuleSql[]): Promise<Map<RuleSql, Finding>> {
  const findings: [RuleSql, Finding][] = [];
  for (let at = 0; at < rules.length; at += RULES_A_SCAN) {
    findings.push(...(await searchTogether(db, records, rules.slice(at, at + RULES_A_SCAN), `found${at}`)));
  }
  return new Map(findings);
}

/** One scan counts for all the rules. A second one, with row numbers, is only for those that are violated. */
async function searchTogether(
  db: DuckDb,
  records: Records,
  rules: RuleSql[],
  table: string,
): Promise<Map<RuleSql, Finding>> {
  const first = firstOf(records, FIRST_RECORDS);
  const limited = rules.filter((rule) => rule.stopAfter < FIRST_RECORDS && uniquesOf(rule).length === 0);
  const early = new Map([...(await count(db, first, limited))].filter(isOverLimit));
  await gather(db, first, early, `${table}_early`);
  const remaining = rules.filter((rule) => !early.has(rule));
  const counted = await count(db, records, remaining);
  const repeating = remaining.filter((rule) => counted.get(rule)?.mayRepeat);
  for (const { findRepeats } of repeating.flatMap(uniquesOf)) await db.all(findRepeats);
  const late = new Map([...counted, ...(await count(db, records, repeating))]);
  await gather(db, records, late, table);
  const findings = new Map([...early, ...late]);
  await stop(db, records, [...findings].filter(isOverLimit));
  return findings;
}

const uniquesOf = ({ requirements }: RuleSql): UniqueLine[] => requirements.filter((line) => "hash" in line);

const isOverLimit = ([rule, { violations }]: [RuleSql, Finding]): boolean => violations > rule.stopAfter;

const firstOf = ({ rows, numbered }: Records, count: number): Records => ({
  rows: `(FROM ${rows} LIMIT ${count})`,
  numbered: `(FROM ${numbered} LIMIT ${count})`,
});

const joined = (relation: string, rules: RuleSql[]): string =>
  [relation, ...rules.flatMap(({ joins }) => joins)].join(" ");

async function count(db: DuckDb, { rows }: Records, rules: RuleSql[]): Promise<Map<RuleSql, Finding>> {
  if (rules.length === 0) return new Map();
  const caveats = rules.map(({ requirements }) => requirements.flatMap(({ caveat }) => caveat ?? []));
  const lists = rules.map((rule, at) => {
    const selected = `s${at}`;
    const repeats = uniquesOf(rule).map(
      ({ hash }) => `count_if(${selected}) - count(DISTINCT CASE WHEN ${selected} THEN ${hash} END)`,
    );
    const doubtful = caveats[at]?.map(({ when }) => `${selected} AND ${when}`) ?? [];
    const tests = [`${selected} IS NOT FALSE`, violates(rule, selected), ...doubtful];
    return `[${repeats.join(" + ") || 0}, ${tests.map((test) => `count_if(${test})`)}]`;
  });
  const selections = rules.map(({ selected }, at) => `${selected} AS s${at}`);
  const [counts = []] = await db.all(`SELECT ${lists} FROM (SELECT *, ${selections} FROM ${joined(rows, rules)})`);
  return new Map(
    rules.map((rule, at) => {
      const [repeats = 0, examined = 0, violations = 0, ...doubtful] = (counts[at] as DuckDBListValue).items.map(
        Number,
      );
      const warnings = caveats[at]?.filter((_, index) => doubtful[index]).map(({ warning }) => warning) ?? [];
      return [rule, { examined, violations, warnings, mayRepeat: repeats > 0 }];
    }),
  );
}

async function gather(
  db: DuckDb,
  { numbered }: Records,
  findings: Map<RuleSql, Finding>,
  table: string,
): Promise<void> {
  const violated = [...findings].filter(([, { violations }]) => violations > 0);
  if (violated.length === 0) return;
  const rules = violated.map(([rule]) => rule);
  // As a CASE, it is not split up and moved in front of the joins.
  const isViolation = `CASE ${rules.map((rule) => `WHEN ${violates(rule)} THEN true`).join(" ")} END`;
  await db.all(`CREATE TABLE ${table} AS FROM ${joined(numbered, rules)} WHERE ${isViolation}`);
  for (const [, finding] of violated) finding.found = table;
}

/** Their counts become those up to the violation at which they stop, however far the scan had come. */
async function stop(db: DuckDb, records: Records, stopped: [RuleSql, Finding][]): Promise<void> {
  if (stopped.length === 0) return;
  for (const [rule, finding] of stopped) {
    const violations = `SELECT rn FROM ${finding.found} WHERE ${violates(rule)} ORDER BY rn LIMIT ${rule.stopAfter}`;
    const [[row] = []] = await db.all(`SELECT max(rn) FROM (${violations})`);
    Object.assign(finding, { violations: rule.stopAfter, stoppedAt: Number(row) });
  }
  const { numbered } = firstOf(records, Math.max(...stopped.map(([, { stoppedAt = 0 }]) => stoppedAt)));
  const tests = stopped.map(
    ([{ selected }, { stoppedAt }]) => `count_if(rn <= ${stoppedAt} AND ${selected} IS NOT FALSE)`,
  );
  const [counts = []] = await db.all(`SELECT ${tests} FROM ${numbered}`);
  for (const [at, [, finding]] of stopped.entries()) finding.examined = Number(counts[at]);
}
