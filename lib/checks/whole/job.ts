import type { Source } from "../../scenario/model.ts";
import type { Verdict } from "../observation.ts";
import type { WholeCheck, WholeResult } from "./kinds.ts";

/** A check that judges every record or line, with its files on this machine. */
export interface WholeJob<Check extends WholeCheck = WholeCheck> {
  check: Check;
  /** Of `check.source`. */
  observed: WholeInput;
  /** Of `check.others`, in their order. */
  others: WholeInput[];
  /** The file of `check.baseline`. Absent where it does not exist yet. */
  baseline?: string;
  /** Where to write the full list of what is wrong, as CSV. A check that passes writes none. */
  details: string;
  /**
   * Where a check with a baseline writes what the baseline would have to be, if it is missing or differs. It writes
   * none where that would still not pass, as for an empty source.
   */
  candidate: string;
  /** An empty folder, which the caller removes. */
  scratch: string;
}

export interface WholeInput {
  source: Source;
  /** A dataset, or for a source with a connection the query's rows, as `writeRows` leaves them. */
  path: string;
}

/** What a judge adds to the check's result. It throws an InputError, naming the source, where it cannot judge. */
export type WholeVerdict<Result extends WholeResult = WholeResult> = Omit<Verdict, "observed"> & Partial<Result>;

export const MAX_SAMPLES = 20;
export const MAX_SAMPLE_CHARACTERS = 500;
/** Stands for a masked field's value in every output. */
export const MASK = "***";
