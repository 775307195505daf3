import type { Value } from "../../datasets/value.ts";
import { isNumber } from "../../tables/decimal-sql.ts";
import type { Leftovers } from "./leftovers.ts";
import type { ComparedField } from "./plan.ts";
import { type Comparing, listOf, spellingsOf, valuesOf } from "./sides.ts";
import { INSTANT } from "./spelling.ts";
import { hasTolerance } from "./treatment.ts";

/** Of both sides. In a larger class, records with equal values stay paired with each other. */
const MAX_RECORDS_PAIRED_ANEW = 1000;

const WITHOUT_AN_EQUAL = `QUALIFY row_number() OVER (PARTITION BY place, spelled, observed ORDER BY rn)
  > count(*) OVER (PARTITION BY place, spelled) - count(*) OVER (PARTITION BY place, spelled, observed)`;

/** A record that has no equal on the other side, unless by a tolerance or by shape. */
export interface Unsettled {
  isObserved: boolean;
  row?: number;
  /** Its key or place. Without either, its `likeness`. */
  group: string;
  /** What it must share with a record to be within the tolerances of it. */
  likeness: string;
  values: Value[];
  spellings: Value[];
}

export const isLoose = (field: ComparedField): boolean =>
  hasTolerance(field) || (field.as === "geometry" && !field.isKey && !field.isDigest);

/** By group, then by likeness, then by the values that may differ. */
export async function* unsettledOf(comparing: Comparing, { rest, all, keys }: Leftovers): AsyncGenerator<Unsettled[]> {
  const { db, speller, check, plan } = comparing;
  const { fields } = plan;
  const spellings = fields.map((_, at) => `s${at}`);
  const keySpellings = spellings.filter((_, at) => fields[at]?.isKey);
  const likeness = jsonOf(fields.map((field, at) => (isLoose(field) ? fixedPartOf(field, `s${at}`) : `s${at}`)));
  const group = { key: jsonOf(keySpellings), order: "place::VARCHAR", any: "likeness" }[check.pair];
  const described = (records: string): string => `
    SELECT observed, place, rn, ${likeness} AS likeness, ${group} AS grouped, ${jsonOf(valuesOf(plan))} AS written,
      ${jsonOf(spellings)} AS spelled ${spellings.map((spelling) => `, ${spelling}`).join("")}
    FROM (SELECT * ${spellingsOf(comparing)
      .map((sql, at) => `, ${sql} AS s${at}`)
      .join("")} FROM ${records})`;

  const isAsWritten = spellingsOf(comparing).join() === valuesOf(plan).join();
  await db.all(`CREATE TABLE unsettled AS ${described(rest)} ${isAsWritten ? "" : WITHOUT_AN_EQUAL}`);
  if (fields.some(hasTolerance) && (check.pair === "any" || keys?.duplicate)) await pairAnew(comparing, described(all));

  const order = [
    "place",
    ...keySpellings.flatMap((key) => [`TRY_CAST(${key} AS DOUBLE)`, key]),
    "likeness",
    ...fields.flatMap((field, at) => (isLoose(field) ? speller.measures(field, `s${at}`) : [])),
    "spelled, written, rn, observed",
  ];
  const sql = `SELECT observed, rn::DOUBLE, grouped, likeness, written, nullif(spelled, written) FROM unsettled ORDER BY ${order}`;
  for await (const rows of db.stream(sql)) {
    yield (rows as [boolean, number | null, string, string, string, string | null][]).map(
      ([isObserved, row, group, likeness, written, spelled]) => {
        const values = JSON.parse(written);
        return {
          isObserved,
          row: row ?? undefined,
          group,
          likeness,
          values,
          spellings: spelled ? JSON.parse(spelled) : values,
        };
      },
    );
  }
}

/** 1 and 2 are each within 1 of 2 and 3, but only if the two 2s are not struck out together. */
async function pairAnew({ db }: Comparing, everyRecord: string): Promise<void> {
  const open = "SELECT likeness FROM unsettled GROUP BY likeness HAVING bool_or(observed) AND NOT bool_and(observed)";
  if ((await db.all(`${open} LIMIT 1`)).length === 0) return;
  await db.all(`
    CREATE TABLE anew AS FROM (${everyRecord}) WHERE likeness IN (${open})
      QUALIFY count(*) OVER (PARTITION BY likeness) <= ${MAX_RECORDS_PAIRED_ANEW};
    DELETE FROM unsettled WHERE likeness IN (SELECT likeness FROM anew);
    INSERT INTO unsettled FROM anew`);
}

function fixedPartOf({ as }: ComparedField, spelling: string): string {
  if (as === "geometry") return "NULL";
  const isMeasured = as === "date" ? `starts_with(${spelling}, '${INSTANT}')` : isNumber(spelling);
  return `CASE WHEN ${isMeasured} THEN '0' ELSE ${spelling} END`;
}

const jsonOf = (values: string[]): string => `to_json(${listOf(values)})::VARCHAR`;
