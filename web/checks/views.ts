import type { ComponentType } from "preact";
import type { CheckResult } from "../../lib/run/result.ts";
import { compareView } from "./compare.tsx";
import { reportView } from "./report.tsx";
import { rulesView } from "./rules.tsx";
import { valueView } from "./value.tsx";
import { verifyView } from "./verify.tsx";

export interface CheckView<Check> {
  /** What was checked, in a few words. */
  subject(check: Check): string;
  /** For a cell of the table of checks. */
  Expected: ComponentType<{ check: Check }>;
  /** The same. `other` is this check in the run beside it. */
  Observed: ComponentType<{ check: Check; other?: Check }>;
  /** All that explains a failure. */
  Detail: ComponentType<{ check: Check }>;
}

/** A kind of check without a view does not compile. */
const VIEWS: { [Kind in CheckResult["kind"]]: CheckView<Extract<CheckResult, { kind: Kind }>> } = {
  value: valueView,
  verify: verifyView,
  rules: rulesView,
  compare: compareView,
  report: reportView,
};

export function viewOf(check: CheckResult): CheckView<CheckResult> {
  return VIEWS[check.kind] as CheckView<CheckResult>;
}

export function nameOf(check: CheckResult): string {
  return check.label ?? check.id ?? viewOf(check).subject(check);
}
