import { judgeValue } from "../../checks/conditions.ts";
import type { Verdict } from "../../checks/observation.ts";
import { concurrently } from "../../concurrently.ts";
import type { Check, Test } from "../../scenario/model.ts";
import type { Cursor, Engine } from "../engine.ts";
import { readJson } from "../json-objects.ts";
import { keys } from "../keys.ts";
import { itemAt, loadPlan, stepAt } from "../plan.ts";
import type { CheckResult } from "../result.ts";
import { isEnding, loadRun } from "../run-records.ts";
import { enter, record, toPublish } from "./cursor.ts";
import type { Finding } from "./observe.ts";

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
    const lost = readings.flatMap(({ checks }) => checks.map((check) => ({ check, observation })));
    for (const finding of [...lost, ...(stored ?? [])]) findings.set(finding.check, finding);
  });
  // A reading that a cancel interrupted is no verdict.
  if (isEnding(await loadRun(engine.records, runId))) return toPublish(cursor);

  await record(engine, cursor, plan, (stored) => ({
    ...stored,
    checks: stored.checks.map((result, check) => {
      const finding = findings.get(check);
      return finding ? { ...result, ...judgeCheck(test, finding, Date.parse(stored.startedAt as string)) } : result;
    }),
  }));
  return enter(engine, cursor, plan, step + 1);
}

function lostLane(error = "no reason was given"): string {
  return `The source could not be read: the function that reads it ended early (${error}). It may be too large for one function's time, memory or disk.`;
}

function judgeCheck(test: Test, finding: Finding, testStartedMs: number): Partial<CheckResult> {
  const check = itemAt(test.checks, finding.check);
  const { startedAt, durationMs, observation, modifiedMs, outputs } = finding;
  const verdict = verdictOf(check, finding);
  const isStale = modifiedMs !== undefined && modifiedMs < (finding.testStartedMs ?? testStartedMs);
  const reading = observation && "value" in observation ? observation.reading : undefined;
  return {
    ...(isStale ? withStaleness(verdict, test, check, modifiedMs) : verdict),
    reading,
    outputs,
    startedAt,
    durationMs,
  };
}

function verdictOf(check: Check, { verdict, observation }: Finding): Verdict {
  if (verdict) return verdict;
  if (!observation || "error" in observation) return { status: "error", message: observation?.error };
  const judged = judgeValue(observation, check.condition);
  return { observed: observation.value, ...warned(judged, observation.warnings ?? []) };
}

function withStaleness(verdict: Verdict, test: Test, { source }: Check, modifiedMs: number): Verdict {
  if (verdict.status === "error" || source.fresh === false) return verdict;
  const fact = `${source.dataset} is older than the test (last written ${new Date(modifiedMs).toISOString()})`;
  if (source.fresh)
    return { ...verdict, status: "failed", message: [fact, verdict.message].filter(Boolean).join("; ") };
  if (test.processes.length === 0) return verdict;
  return warned(verdict, [`${fact}, so its processes did not write it. Say fresh="false" if it is an input.`]);
}

function warned(verdict: Verdict, more: string[]): Verdict {
  const warnings = [...new Set([...(verdict.warnings ?? []), ...more])];
  return warnings.length > 0 ? { ...verdict, warnings } : verdict;
}
