import type { DuckDb } from "../../datasets/duckdb.ts";
import { InputError, messageOf } from "../../errors.ts";
import { tableInput } from "../../tables/origins.ts";
import { type Table, withTables } from "../../tables/tables.ts";
import { MASK, type WholeJob, type WholeVerdict } from "../whole/job.ts";
import { type Baseline, baselineInput } from "./baseline/read.ts";
import { writeCandidate } from "./baseline/write.ts";
import type { CompareCheck, CompareResult } from "./model.ts";
import { planOf } from "./plan.ts";
import { type Comparing, type Filter, filtersOf, sideOf, whereHeld } from "./sides.ts";
import { spellerOf } from "./spelling.ts";
import { NO_RECORDS, verdictOf } from "./verdict.ts";

type Job = WholeJob<CompareCheck>;
type Verdict = WholeVerdict<CompareResult>;

export async function judgeComparison(job: Job): Promise<Verdict> {
  const { check } = job;
  const baseline = job.baseline === undefined ? undefined : baselineInput(check, job.baseline);
  const inputs = [job.observed, ...job.others].map(tableInput).concat(baseline ?? []);
  const masked = (message: string): string =>
    // A reader quotes the value that it cannot read.
    check.mask.length > 0 ? message.replace(/: ".*?" can be read/s, `: "${MASK}" can be read`) : message;
  try {
    return await withTables(inputs, job.scratch, async (db, tables) => {
      const warnings = new Set<string>();
      const verdict = await judgeTables(job, db, tables, baseline, warnings);
      for (const table of tables) {
        for (const warning of table.warnings) warnings.add(warning);
        if (table.hidesShapes)
          warnings.add(`${table.name}: its shapes were not compared, since their coordinates cannot be read`);
      }
      const message = verdict.message && masked(verdict.message);
      return { ...verdict, message, warnings: warnings.size > 0 ? [...warnings] : undefined };
    });
  } catch (error) {
    throw error instanceof InputError ? new InputError(masked(error.message)) : error;
  }
}

async function judgeTables(
  job: Job,
  db: DuckDb,
  tables: Table[],
  baseline: Baseline | undefined,
  warnings: Set<string>,
): Promise<Verdict> {
  const { check } = job;
  const [observed, expected] = tables as [Table, Table?];
  const speller = spellerOf(db);
  const faults: unknown[] = [];
  const onFault = (error: unknown): void => void faults.push(error);
  const requireSoundFilters = (): void => {
    if (faults.length > 0) throw new InputError(`A filter failed: ${messageOf(faults[0])}`);
  };
  const against = (table: Table): Comparing & { filters: [Filter[], Filter[]] } => {
    const plan = planOf(check, observed, table, baseline?.isOwn ? baseline.digests : undefined);
    if (plan.fields.length + plan.columns.missing.length + plan.columns.extra.length === 0) {
      throw new InputError("There is no field to compare");
    }
    const own = filtersOf(check, plan, observed, "observed");
    const theirs =
      table === observed || baseline?.isOwn ? whereHeld(own, plan) : filtersOf(check, plan, table, "expected");
    return { db, speller, check, plan, filters: [own, theirs] };
  };
  const offerCandidate = async (): Promise<boolean> => {
    const comparing = against(observed);
    const side = await sideOf(comparing, observed, "observed", comparing.filters[0], onFault);
    return writeCandidate(comparing, observed, side, job.candidate, requireSoundFilters);
  };
  if (!expected) return { status: "error", message: (await offerCandidate()) ? undefined : NO_RECORDS };

  let comparing: ReturnType<typeof against>;
  try {
    comparing = against(expected);
  } catch (error) {
    if (!baseline || !(error instanceof InputError)) throw error;
    // The scenario may have outgrown its baseline, as with a new key.
    await offerCandidate();
    return { status: "error", message: error.message };
  }
  const [own, theirs] = comparing.filters;
  const sides = {
    observed: { ...(await sideOf(comparing, observed, "observed", own, onFault)), table: observed },
    expected: { ...(await sideOf(comparing, expected, "expected", theirs, onFault)), table: expected },
    isOwnBaseline: baseline?.isOwn ?? false,
  };
  const verdict = await verdictOf(comparing, sides, job.details, warnings);
  requireSoundFilters();
  if (baseline && verdict.status === "failed") {
    await offerCandidate().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      warnings.add(`The baseline cannot be updated. ${error.message}`);
    });
  }
  return verdict;
}
