import { setTimeout as sleep } from "node:timers/promises";
import { isTransient } from "../lib/aws/clients.ts";
import type { Cloud } from "../lib/aws/cloud.ts";
import { requestCancel } from "../lib/run/cancel-run.ts";
import { isFinished, type RunResult } from "../lib/run/result.ts";
import { currentResult, loadRun, storedTests } from "../lib/run/run-records.ts";
import { progress } from "./output.ts";
import { userName } from "./user-name.ts";

/** A laptop's network comes and goes during a long run. */
const OUTAGE_LIMIT_MS = 10 * 60_000;

/** Asks, less often as time passes, until there is an answer. Undefined once the limit has passed. */
export async function pollUntil<T>(ask: () => Promise<T | undefined>, limitMs = Infinity): Promise<T | undefined> {
  const startedMs = Date.now();
  for (let heardMs = startedMs; Date.now() - startedMs < limitMs; ) {
    try {
      const answer = await ask();
      if (answer !== undefined) return answer;
      heardMs = Date.now();
    } catch (error) {
      if (!isTransient(error) || Date.now() - heardMs > OUTAGE_LIMIT_MS) throw error;
    }
    await sleep(Math.min(5000, 200 + (Date.now() - startedMs) / 20));
  }
  return undefined;
}

/** False where the run ended before it could start. */
export async function awaitSnapshot({ records }: Cloud, runId: string): Promise<boolean> {
  const started = await pollUntil(async () => {
    const run = await loadRun(records, runId);
    if (run.activity !== undefined || run.startedAt !== undefined) return true;
    return isFinished(run) ? false : undefined;
  });
  return started === true;
}

export async function cancelInCloud(cloud: Cloud, runId: string): Promise<void> {
  const run = await requestCancel(cloud, runId, `Cancelled by ${userName()}`, userName());
  if (!run.control.closing && !run.control.unwinding) await cloud.executions.stop(run);
}

/** Shows a run's progress until it ends. The signal cancels it. */
export async function followRun(cloud: Cloud, runId: string, signal?: AbortSignal): Promise<RunResult> {
  const listener = progress();
  let [shown, activity, cancelled] = [-1, "", false];
  const result = await pollUntil(async () => {
    if (signal?.aborted && !cancelled) {
      await cancelInCloud(cloud, runId);
      cancelled = true;
    }
    const run = await loadRun(cloud.records, runId);
    for (const [index, test] of await storedTests(cloud.records, runId, shown < 0 ? undefined : shown)) {
      if (test.status === "running") break;
      if (test.status !== "skipped") listener.testEnded(test);
      shown = index;
    }
    if (run.activity && run.activity !== activity) listener.activity(run.activity);
    activity = run.activity ?? "";
    return isFinished(run) ? currentResult(cloud, run) : undefined;
  }).finally(listener.end);
  return result as RunResult;
}
