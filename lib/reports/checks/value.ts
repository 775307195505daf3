import type { ValueCheckResult } from "../../run/result.ts";
import { expectationOf, visibleValue } from "../wording.ts";
import type { Lines } from "./kinds.ts";

export function valueLines(check: ValueCheckResult): Lines {
  const observed = check.observed === undefined ? "" : `, observed ${visibleValue(check.observed, check.expected)}`;
  const isJudged = check.status !== "error" || observed !== "";
  return [
    isJudged ? `expected ${expectationOf(check)}${observed}   (${check.source})` : undefined,
    check.reading && `read as ${check.reading}`,
    check.message,
  ];
}
