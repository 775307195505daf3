import { cellSql } from "../../tables/clean-csv.ts";
import type { Plan } from "./plan.ts";
import { type Side, valuesOf } from "./sides.ts";

/** What a join of the two sides carries. */
export interface Joined {
  sides: [observed: Side, expected: Side];
  /** The columns in which two partners are equal if they are written alike. */
  compared: string[];
  /** SQL for the plan's fields, of the side with this alias. */
  valuesAt(alias: string): string[];
}

/** Whole lines where both sides have them in one layout, since one long value joins faster than many short ones. */
export function joinedOf(plan: Plan, observed: Side, expected: Side): Joined {
  const [one, other] = [observed.lines, expected.lines];
  if (one && other && one.delimiter === other.delimiter && one.places.join() === other.places.join()) {
    return {
      sides: [one, other],
      compared: ["line"],
      valuesAt: (alias) => one.places.map((place) => cellSql(`${alias}.line`, one.delimiter, place)),
    };
  }
  return {
    sides: [observed, expected],
    compared: valuesOf(plan).filter((_, at) => !plan.fields[at]?.isKey),
    valuesAt: (alias) => valuesOf(plan, `${alias}.`),
  };
}
