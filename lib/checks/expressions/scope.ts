import { sidesOf } from "../../components/results.ts";
import type { CheckResult, ProcessResult, TestResult } from "../../run/result.ts";
import type { Refusal } from "./model.ts";

type Result = CheckResult | ProcessResult;
type Members = Record<string, unknown>;

const NOT_YET: Refusal = { $refused: "is not earlier than this check, so it has no result yet", unlisted: true };

/** `later` are this check and those after it. */
export function resultsById(results: Result[], later: { id?: string }[] = []): Members {
  return Object.fromEntries([
    ...results.flatMap((result) => (result.id ? [[result.id, refusalOf(result) ?? readable(result)]] : [])),
    ...later.flatMap(({ id }) => (id ? [[id, NOT_YET]] : [])),
  ]);
}

const readable = (result: Result): Members => ({
  warnings: [],
  ...result,
  ...("call" in result && result.call && sidesOf(result.call)),
});

/** `earlier` holds undefined for a test that did not run, or that the expression does not name. */
export function testsById(ids: string[], earlier: (TestResult | undefined)[]): Members {
  const memberOf = (test: TestResult | undefined): unknown =>
    test
      ? {
          ...test,
          status: refusalOf(test) ?? test.status,
          processes: resultsById(test.processes),
          checks: resultsById(test.checks),
        }
      : refusalOf({ status: "skipped" });
  return Object.fromEntries(ids.map((id, index) => [id, index < earlier.length ? memberOf(earlier[index]) : NOT_YET]));
}

function refusalOf({ status, message }: Pick<TestResult, "status" | "message">): Refusal | undefined {
  if (status === "passed" || status === "failed") return undefined;
  if (status !== "error") return { $refused: "was not tried in this run" };
  return { $refused: `ended in an error${message ? ` (${message.split("\n")[0]})` : ""}` };
}
