import { guardOperators } from "../../checks/expressions/guard.ts";
import type { Evaluate } from "../../checks/expressions/judge.ts";
import { MAX_TEST_SECONDS } from "../../checks/expressions/model.ts";
import { Sandbox } from "../../checks/expressions/sandbox.ts";
import { resultsById, testsById } from "../../checks/expressions/scope.ts";
import { membersNamed } from "../../checks/expressions/syntax.ts";
import { concurrently } from "../../concurrently.ts";
import type { Engine } from "../engine.ts";
import { itemAt, type Plan } from "../plan.ts";
import type { TestResult } from "../result.ts";
import { partitions, testKey } from "../run-records.ts";

/** It starts its worker at the first expression. The build puts that beside this code. */
const bundledSandbox = new Sandbox(new URL("./sandbox.mjs", import.meta.url));

/** For the checks of the plan's test `index`. `judged.checks` holds those so far, and grows between calls. */
export function evaluatorFor(
  { records, sandbox = bundledSandbox }: Engine,
  runId: string,
  plan: Plan,
  index: number,
  judged: Pick<TestResult, "processes" | "checks">,
): Evaluate {
  const loaded = new Map<string, TestResult | undefined>();
  const testsFor = async (expression: string): Promise<object> => {
    const named = membersNamed(expression, "tests");
    if (named?.length === 0) return {};
    const ids = plan.tests.map(({ id }) => id);
    const earlier = await concurrently(ids.slice(0, index), 10, async (id, number) => {
      if (named?.includes(id) === false) return undefined;
      if (!loaded.has(id))
        loaded.set(id, (await records.get<TestResult>(partitions.tests(runId), testKey(number)))?.value);
      return loaded.get(id);
    });
    return testsById(ids, earlier);
  };

  let spentMs = 0;
  return async ({ expression, variables }, { value, lines } = {}) => {
    if (spentMs > MAX_TEST_SECONDS * 1000) {
      return { fault: `the test's expressions have run for their limit of ${MAX_TEST_SECONDS} s`, read: [] };
    }
    const scope = {
      value,
      variables,
      processes: resultsById(judged.processes),
      checks: resultsById(judged.checks, itemAt(plan.tests, index).checks.slice(judged.checks.length)),
      tests: await testsFor(expression),
    };
    const startedMs = performance.now();
    const answer = await sandbox.evaluate({ code: guardOperators(expression).code, scope, lines });
    spentMs += performance.now() - startedMs;
    return answer;
  };
}
