import { joinedOf } from "./joined.ts";
import type { CompareResult } from "./model.ts";
import { type Comparing, listOf, type Side, spellingsOf, valuesOf } from "./sides.ts";

/** What remains once the records that are written alike on both sides have been struck out. */
export interface Leftovers {
  /** A query for `observed`, `rn`, `place` (in a comparison by order) and the fields. */
  rest: string;
  /** The same for every record. */
  all: string;
  totals: Record<"observed" | "expected", number>;
  keys?: CompareResult["keys"];
}

/** One pass over the sources, unless they have duplicate keys. */
export async function leftoversOf(comparing: Comparing, observed: Side, expected: Side): Promise<Leftovers> {
  const { db, check, plan } = comparing;
  const all = `(SELECT true AS observed, 0 AS place, * FROM ${observed.numbered}
    UNION ALL SELECT false, 0, * FROM ${expected.numbered})`;
  const joined = check.pair === "any" ? undefined : await byJoining(comparing, observed, expected);
  if (joined) return { ...joined, all };

  const values = valuesOf(plan);
  await db.all(`CREATE TABLE tally AS
    SELECT seen, wanted, CASE WHEN seen <> wanted THEN ${listOf(values)} END AS record, seen_rn, wanted_rn
    FROM (SELECT ${values.map((value) => `${value}, `).join("")}
        count(*) FILTER (observed) AS seen, count(*) FILTER (NOT observed) AS wanted,
        max(rn) FILTER (observed) AS seen_rn, max(rn) FILTER (NOT observed) AS wanted_rn
      FROM ${all} GROUP BY ALL)`);
  const [seen, wanted] = await numbersOf(comparing, "SELECT sum(seen), sum(wanted) FROM tally");
  return {
    rest: `(SELECT seen > wanted AS observed, 0 AS place,
        CASE WHEN copy > 0 THEN NULL WHEN seen > wanted THEN seen_rn ELSE wanted_rn END AS rn ${unpacked(values)}
      FROM (SELECT *, unnest(range(abs(seen - wanted))) AS copy FROM tally WHERE seen <> wanted))`,
    all,
    totals: { observed: seen as number, expected: wanted as number },
    keys: check.pair === "key" ? await keysOf(comparing, all) : undefined,
  };
}

/** Undefined where a key is not unique. The limit ends the join as soon as that shows, before it can multiply. */
async function byJoining(
  comparing: Comparing,
  observed: Side,
  expected: Side,
): Promise<Omit<Leftovers, "all"> | undefined> {
  const { db, check, plan } = comparing;
  const isByOrder = check.pair === "order";
  const keys = isByOrder
    ? [check.filters.length > 0 ? "row_number() OVER (ORDER BY rn)" : "rn"]
    : keySpellings(comparing);
  const needsRows = isByOrder || plan.fields.some(({ isKey, isMasked }) => isKey && isMasked);
  const keyed = (side: Side): string =>
    `(SELECT *, true AS present, ${keys.map((key, at) => `${key} AS k${at}`)} FROM ${needsRows ? side.numbered : side.numberedIfCheap})`;
  const either = keys.map((_, at) => `coalesce(o.k${at}, e.k${at})`);
  const values = valuesOf(plan);
  const { sides, compared, valuesAt } = joinedOf(plan, observed, expected);
  const differs = ["o.present IS NULL", "e.present IS NULL", ...compared.map((v) => `o.${v} IS DISTINCT FROM e.${v}`)];
  const recordOf = (side: string): string[] => [...valuesAt(side), `${side}.rn::VARCHAR`];
  await db.all(`CREATE TABLE pairs AS
    SELECT ${isByOrder ? either : `hash(${either})`} AS id, o.present AS seen, e.present AS wanted,
      nullif(${either.map((key) => `${key} IS NULL`).join(" OR ")}, false) AS has_null,
      CASE WHEN ${differs.join(" OR ")} THEN ${listOf([...recordOf("o"), ...recordOf("e")])} END AS two
    FROM ${keyed(sides[0])} o FULL JOIN ${keyed(sides[1])} e
      ON ${keys.map((_, at) => `o.k${at} IS NOT DISTINCT FROM e.k${at}`).join(" AND ")}
    LIMIT ${observed.count + expected.count + 1}`);
  const [seen, wanted, nulls] = (await numbersOf(
    comparing,
    `SELECT count(seen), count(wanted), (SELECT count(seen) + count(wanted) FROM pairs WHERE has_null) FROM pairs`,
  )) as [number, number, number];
  // A repeated key that has a partner repeats that partner too, which shows in the totals unless a filter hides it.
  const isEachOnce = check.filters.length === 0 && seen === observed.count && wanted === expected.count;
  const suspects = `SELECT id FROM pairs ${isEachOnce ? "WHERE seen IS NULL OR wanted IS NULL" : ""}`;
  const [repeats] = isByOrder
    ? [0]
    : await numbersOf(comparing, `SELECT count(*) - count(DISTINCT id) FROM (${suspects})`);
  if (repeats !== 0) return void (await db.all("DROP TABLE pairs"));
  const width = values.length + 1;
  return {
    rest: `(SELECT observed, ${isByOrder ? "id" : 0} AS place, record[${width}]::BIGINT AS rn ${unpacked(values)}
      FROM (SELECT *, if(observed, two[:${width}], two[${width + 1}:]) AS record
        FROM (SELECT *, unnest([true, false]) AS observed FROM pairs WHERE two IS NOT NULL)
        WHERE if(observed, seen, wanted)))`,
    totals: { observed: seen, expected: wanted },
    keys: isByOrder ? undefined : { duplicate: 0, null: nulls },
  };
}

async function keysOf(comparing: Comparing, all: string): Promise<CompareResult["keys"]> {
  const [duplicate = 0, nulls = 0] = await numbersOf(
    comparing,
    `SELECT sum(copies) FILTER (copies > 1), sum(copies) FILTER (list_count(key) < len(key))
    FROM (SELECT observed, ${listOf(keySpellings(comparing))} AS key, count(*) AS copies FROM ${all} GROUP BY ALL)`,
  );
  return { duplicate, null: nulls };
}

const keySpellings = (comparing: Comparing): string[] =>
  spellingsOf(comparing).filter((_, at) => comparing.plan.fields[at]?.isKey);

const unpacked = (values: string[]): string => values.map((value, at) => `, record[${at + 1}] AS ${value}`).join("");

async function numbersOf({ db }: Comparing, sql: string): Promise<number[]> {
  return ((await db.all(sql))[0] ?? []).map(Number);
}
