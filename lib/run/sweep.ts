import { concurrently } from "../concurrently.ts";
import type { Engine } from "./engine.ts";
import { finishIfAbandoned, finishRun } from "./finish-run.ts";
import { isFinished } from "./result.ts";
import { findRun, partitions, SILENCE_LIMIT_MS } from "./run-records.ts";

/** Closes the runs that died, and clears up after those that died while closing. Gives the errors that it met. */
export async function sweep(engine: Engine): Promise<unknown[]> {
  const open = await engine.records.query<{ sinceMs: number }>(partitions.open);
  const errors: unknown[] = [];
  await concurrently(open, 10, ({ key, value }) =>
    sweepRun(engine, key, value.sinceMs).catch((error) => errors.push(error)),
  );
  return errors;
}

export async function sweepRun(engine: Engine, runId: string, sinceMs: number): Promise<void> {
  const run = await findRun(engine.records, runId);
  if (!run) {
    if (engine.clock.now() - sinceMs > SILENCE_LIMIT_MS) await engine.records.delete(partitions.open, runId);
  } else if (!isFinished(run)) await finishIfAbandoned(engine, runId);
  else if (await engine.executions.abandoned(run)) await finishRun(engine, runId, run.control.part);
}
