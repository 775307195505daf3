import type { CheckResult } from "../../run/result.ts";
import { compareLines } from "./compare.ts";
import { reportLines } from "./report.ts";
import { rulesLines } from "./rules.ts";
import { valueLines } from "./value.ts";
import { verifyLines } from "./verify.ts";

/** The first that is there sums the check up. An empty one is a blank line. */
export type Lines = (string | undefined)[];

/** A kind of check without a view does not compile. */
const VIEWS: { [Check in CheckResult as Check["kind"]]: (check: Check) => Lines } = {
  value: valueLines,
  verify: verifyLines,
  rules: rulesLines,
  compare: compareLines,
  report: reportLines,
};

export function linesOf(check: CheckResult): Lines {
  return (VIEWS[check.kind] as (check: CheckResult) => Lines)(check);
}
