import { listRun } from "../history/list-run.ts";
import { outlineOf, type RunOutline } from "../history/model.ts";
import { recordHistory } from "../history/record-history.ts";
import { junitReport } from "../reports/junit.ts";
import { type Engine, timeOf } from "./engine.ts";
import type { JobReport } from "./job.ts";
import { missingReport, recordJob } from "./job-outcome.ts";
import { readJson, writeJson } from "./json-objects.ts";
import { keys } from "./keys.ts";
import { releaseAll } from "./leases.ts";
import { findPlan, type Plan } from "./plan.ts";
import { countsOf, isFinished, type RunResult, type RunSummary, type TestResult, worstOf } from "./result.ts";
import {
  amendRun,
  type EarlyEnd,
  endEarly,
  findRun,
  partitions,
  type RunRecord,
  type SentJob,
  storedTests,
  summaryOf,
  testKey,
  updateRun,
} from "./run-records.ts";
import { ended, untriedTest, updateTest } from "./test-results.ts";

/** The agent looks for a stop every 30 seconds at worst, and then uploads the log. */
const STOP_GRACE_MS = 90_000;

/** Settles a run, writes its result, and frees what it holds. Any number of callers may do so, at once or again. */
export async function finishRun(engine: Engine, runId: string): Promise<RunSummary> {
  const { records } = engine;
  const plan = await findPlan(engine, runId);
  const settled = await amendRun(records, runId, {}, { closing: true });
  let summary = summaryOf(settled);
  if (!isFinished(settled)) {
    if (settled.control.earlyEnd && plan) await stopHost(engine, settled, plan);
    const tests = plan ? await closeTests(engine, settled, plan) : [];
    summary = {
      ...summary,
      ...outcomeOf(settled, plan, tests),
      ...timesOf(engine, settled),
      counts: countsOf(tests),
      activity: undefined,
    };
    await writeResult(engine, summary, plan, tests);
    await updateRun(records, runId, ({ control }) => ({ ...summary, control }));
  }
  if (plan) await releaseAll(engine, runId, plan);
  if (await records.get(partitions.open, runId)) {
    await engine.announce?.(summary);
    await records.delete(partitions.open, runId);
  }
  return summary;
}

async function writeResult(
  engine: Engine,
  run: RunSummary,
  plan: Plan | undefined,
  closed: TestResult[],
): Promise<void> {
  const { objects, records } = engine;
  const tests = plan ? await recordHistory(engine, run, plan, closed) : closed;
  const result: RunResult = { ...run, diagnostics: plan?.diagnostics.length ? plan.diagnostics : undefined, tests };
  await Promise.all([
    writeJson(objects, keys.result(run.id), result),
    writeJson(objects, keys.outline(run.id), { ...result, tests: tests.map(outlineOf) } satisfies RunOutline),
    junitReport(objects, [result]).then((xml) => objects.write(keys.junit(run.id), xml)),
    listRun(records, run),
  ]);
}

/** True where the run is over, whether it was already or has been found dead. */
export async function finishIfAbandoned(engine: Engine, runId: string): Promise<boolean> {
  const run = await findRun(engine.records, runId);
  if (!run || isFinished(run)) return true;
  const earlyEnd = await engine.executions.abandoned(run);
  if (!earlyEnd) return false;
  await endEarly(engine.records, runId, earlyEnd);
  await finishRun(engine, runId);
  return true;
}

/** The lease is kept until the process has stopped, so that the next run does not overlap it. */
async function stopHost(engine: Engine, run: RunRecord, plan: Plan): Promise<void> {
  await engine.objects.write(`${keys.stopPrefix(run.id)}all`, "");
  const { job, earlyEnd } = run.control;
  if (!job) return;
  const report = await lastReport(engine, run.id, job);
  if (!report && job.commandId) await engine.hosts.cancel(job.host, job.commandId);
  await recordJob(engine, run.id, plan, job.step, report ?? missingReport(job, (earlyEnd as EarlyEnd).message));
}

async function lastReport(engine: Engine, runId: string, job: SentJob): Promise<JobReport | undefined> {
  const startedMs = engine.clock.now();
  for (let delayMs = 20; ; delayMs = Math.min(5000, delayMs * 2)) {
    const isOver =
      job.commandId !== undefined && (await engine.hosts.status(job.host, job.commandId)).state === "ended";
    const report = await readJson<JobReport>(engine.objects, keys.jobReport(runId, job.step));
    if (report || isOver || engine.clock.now() - startedMs > STOP_GRACE_MS) return report;
    await engine.clock.sleep(delayMs);
  }
}

async function closeTests(engine: Engine, run: RunRecord, plan: Plan): Promise<TestResult[]> {
  const reason = run.control.earlyEnd?.message ?? "The run ended";
  const stored = await storedTests(engine.records, run.id);
  const tests: TestResult[] = [];
  const untried: { key: string; value: TestResult }[] = [];
  for (const [index, planned] of plan.tests.entries()) {
    let test = stored.get(index);
    if (!test) {
      test = untriedTest(
        planned,
        planned.enabled ? "The run ended before this test" : (planned.skipped ?? "The test is disabled"),
      );
      untried.push({ key: testKey(index), value: test });
    } else if (test.status === "running") {
      test = await updateTest(engine, run.id, plan, index, (open) => ended(open, engine.clock.now(), reason));
      engine.listener?.testEnded(test);
    }
    tests.push(test);
  }
  await engine.records.put(partitions.tests(run.id), untried);
  return tests;
}

function outcomeOf(run: RunRecord, plan: Plan | undefined, tests: TestResult[]): Partial<RunSummary> {
  if (run.control.earlyEnd) return run.control.earlyEnd;
  const problems = plan?.diagnostics.filter(({ severity }) => severity === "error").length ?? 0;
  if (problems > 0) {
    return {
      status: "error",
      invalid: true,
      message: `The scenario has ${problems} ${problems === 1 ? "problem" : "problems"}`,
    };
  }
  if (tests.some(({ status }, index) => status === "skipped" && plan?.tests[index]?.enabled)) {
    return { status: "error", message: "The run ended before all its tests were tried" };
  }
  const status = worstOf(tests);
  return status === "skipped" ? { status: "error", message: "Nothing was judged: every test is disabled" } : { status };
}

function timesOf({ clock }: Engine, run: RunRecord): Partial<RunSummary> {
  return {
    finishedAt: timeOf(clock),
    durationMs: Math.max(0, clock.now() - Date.parse(run.startedAt ?? run.createdAt)),
  };
}
