import { judgeValue } from "../../checks/conditions.ts";
import { type Evaluate, judgeComputed, judgeVerify } from "../../checks/expressions/judge.ts";
import type { LogText } from "../../checks/logfile.ts";
import type { ObservedValue, Verdict } from "../../checks/observation.ts";
import { RunCalls } from "../../components/run.ts";
import { concurrently } from "../../concurrently.ts";
import { sourcesOf } from "../../scenario/check-sources.ts";
import type { Check, Test } from "../../scenario/model.ts";
import type { Cursor, Engine } from "../engine.ts";
import { readJson } from "../json-objects.ts";
import { keys } from "../keys.ts";
import { itemAt, loadPlan, stepAt } from "../plan.ts";
import type { CheckResult } from "../result.ts";
import { isEnding, loadRun } from "../run-records.ts";
import { updateTest } from "../test-results.ts";
import { updateBaselines } from "../update-baseline.ts";
import { enter, record, toPublish } from "./cursor.ts";
import { evaluatorFor } from "./evaluator.ts";
import type { Age, Finding } from "./observe.ts";

/** What the Map state keeps of a lane: the name of the error that ended its Lambda, if one did. */
export interface LaneOutcome {
  error?: string;
}

export async function judge(engine: Engine, cursor: Cursor & { observed?: LaneOutcome[] }): Promise<Cursor> {
  const { runId, step } = cursor;
  const plan = await loadPlan(engine, runId);
  const { lanes, test: index } = stepAt(plan, step, "check");
  const test = itemAt(plan.tests, index);
  const findings = new Map<number, Finding>();
  await concurrently(lanes, 10, async (readings, lane) => {
    const stored = await readJson<Finding[]>(engine.objects, keys.observations(runId, step, lane));
    const observation = { error: lostLane(cursor.observed?.[lane]?.error) };
    const lost = readings
      .flatMap(({ checks, slots }) => [...checks, ...slots.map(([check]) => check)])
      .map((check) => ({ check, observation }));
    for (const finding of [...lost, ...(stored ?? [])]) findings.set(finding.check, finding);
  });
  // A reading that a cancel interrupted is no verdict.
  if (isEnding(await loadRun(engine.records, runId))) return toPublish(cursor);

  const started = await updateTest(engine, runId, plan, index, (stored) => stored);
  const checks: CheckResult[] = [];
  const evaluate = evaluatorFor(engine, runId, plan, index, { processes: started.processes, checks });
  const startedMs = Date.parse(started.startedAt as string);
  const calls = new RunCalls(engine, runId, plan);
  for (const [number, untried] of started.checks.entries()) {
    const check = itemAt(test.checks, number);
    if (check.kind === "call") {
      checks.push({ ...untried, ...(await calls.judge(check, step, number, evaluate)) } as CheckResult);
      continue;
    }
    const finding = findings.get(number) ?? { check: number };
    const { log } = typeof finding.log === "number" ? (findings.get(finding.log) as Finding) : finding;
    const verdict = await verdictOf(check, finding, log as LogText | undefined, evaluate);
    checks.push({ ...untried, ...resultOf(test, finding, verdict, startedMs) } as CheckResult);
  }
  const updated = await updateBaselines(engine, runId, plan, { ...started, checks });
  await record(engine, cursor, plan, (stored) => ({ ...stored, checks: updated }));
  return enter(engine, cursor, plan, step + 1);
}

function lostLane(error = "no reason was given"): string {
  return `The source could not be read: the function that reads it ended early (${error}). It may be too large for one function's time, memory or disk.`;
}

function resultOf(test: Test, finding: Finding, ofContent: Verdict, testStartedMs: number): Partial<CheckResult> {
  const check = itemAt(test.checks, finding.check);
  const { startedAt, durationMs, observation, outputs, ages = [] } = finding;
  const verdict = ages
    .filter(({ modifiedMs = Infinity, testStartedMs: onHost }) => modifiedMs < (onHost ?? testStartedMs))
    .reduce((judged, age) => withStaleness(judged, test, check, age), ofContent);
  const reading = observation && "value" in observation ? observation.reading : undefined;
  return { ...verdict, reading, outputs, startedAt, durationMs };
}

async function verdictOf(
  check: Check,
  { verdict, observation }: Finding,
  log: LogText | undefined,
  evaluate: Evaluate,
): Promise<Verdict> {
  if (check.kind === "verify") return judgeVerify(check, evaluate);
  if (verdict) return verdict;
  if (observation && "error" in observation) return { status: "error", message: observation.error };
  const seen = observation ?? log;
  if (!seen || check.kind !== "value") return { status: "error", message: "Nothing was observed" };
  const { condition } = check;
  const judged =
    "expression" in condition
      ? await judgeComputed(condition, seen, evaluate)
      : judgeValue(seen as ObservedValue, condition);
  return warned(judged, observation?.warnings ?? []);
}

/** Only the observed source is expected to be the test's work, unless another says that it is. */
function withStaleness(verdict: Verdict, test: Test, check: Check, age: Age): Verdict & Pick<CheckResult, "candidate"> {
  const { dataset, fresh } = itemAt(sourcesOf(check), age.source);
  const fact = `${dataset} is older than the test (last written ${new Date(age.modifiedMs as number).toISOString()})`;
  if (fresh) {
    const message = [fact, verdict.message].filter(Boolean).join("; ");
    return { ...verdict, status: verdict.status === "error" ? "error" : "failed", message, candidate: undefined };
  }
  if (verdict.status === "error" || fresh === false || age.source > 0 || test.processes.length === 0) return verdict;
  return warned(verdict, [`${fact}, so its processes did not write it. Say fresh="false" if it is an input.`]);
}

function warned(verdict: Verdict, more: string[]): Verdict {
  const warnings = [...new Set([...(verdict.warnings ?? []), ...more])];
  return warnings.length > 0 ? { ...verdict, warnings } : verdict;
}
