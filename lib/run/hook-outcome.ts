import type { Engine } from "./engine.ts";
import { itemAt, type JobStep, NO_TEST, type Plan, stepAt } from "./plan.ts";
import { type HookTurn, turnsOf } from "./plan-hooks.ts";
import { type HookResult, hookFailure, type ProcessResult, type TestResult, worstOf } from "./result.ts";
import { amendRun, endEarly, type RunRecord, storedTests, updateRun } from "./run-records.ts";
import { ended, untriedHooks, updateTest } from "./test-results.ts";

export function turnAt(plan: Plan, { test, hook }: JobStep): HookTurn {
  const { hooks, processes } = plan.tests[test] ?? { hooks: plan.hooks };
  return itemAt(turnsOf(hooks, processes), hook as number);
}

/** Stores a hook's verdict where it is the run's, and gives the change where it is a test's. */
export async function recordHook(
  { records }: Engine,
  runId: string,
  plan: Plan,
  index: number,
  judge: (before: ProcessResult) => ProcessResult,
): Promise<(test: TestResult) => TestResult> {
  const step = stepAt(plan, index, "job");
  const { hook, process } = turnAt(plan, step);
  const owner = plan.tests[step.test] ?? { hooks: plan.hooks };
  const untried = untriedHooks(owner) as HookResult[];
  const before = itemAt(untried, step.hook as number);
  const result = { ...before, ...judge(before) };
  const among = (hooks = untried): HookResult[] => hooks.with(step.hook as number, result);
  const refusal = hook.when.startsWith("before") ? hookFailure([result]) : undefined;

  if (step.test === NO_TEST) {
    await updateRun(records, runId, (run) => ({
      ...run,
      control: { ...run.control, hooks: among(run.control.hooks) },
    }));
    if (refusal) await endEarly(records, runId, { status: "error", message: refusal });
  } else if (refusal) {
    await amendRun(records, runId, {}, { skipTo: plan.steps.findLastIndex(({ test }) => test === step.test) + 1 });
  }
  return (test) => ({
    ...test,
    hooks: among(test.hooks),
    processes: test.processes.map((each, number) =>
      refusal && number === process
        ? { ...each, status: "error", message: "it was not run, since its hook failed" }
        : each,
    ),
  });
}

/** What a hook's program is told. */
export async function hookEnvironment(
  engine: Engine,
  run: RunRecord,
  plan: Plan,
  step: JobStep,
): Promise<Record<string, string>> {
  const { hook, process } = turnAt(plan, step);
  const test = plan.tests[step.test];
  return {
    ASSAY_HOOK: hook.when,
    ASSAY_RUN_ID: run.id,
    ASSAY_TEST_ID: test?.id ?? "",
    ASSAY_PROCESS_ID: process === undefined ? "" : (test?.processes[process]?.id ?? String(process + 1)),
    ASSAY_OUTCOME: step.closing ? (run.control.earlyEnd?.status ?? (await outcomeOf(engine, run, plan, step))) : "",
  };
}

async function outcomeOf(engine: Engine, run: RunRecord, plan: Plan, step: JobStep): Promise<string> {
  if (step.test === NO_TEST) {
    return hookFailure(run.control.hooks)
      ? "error"
      : worstOf([...(await storedTests(engine.records, run.id)).values()]);
  }
  const test = await updateTest(engine, run.id, plan, step.test, (stored) => stored);
  const { process } = turnAt(plan, step);
  return process === undefined ? ended(test, engine.clock.now()).status : itemAt(test.processes, process).status;
}
