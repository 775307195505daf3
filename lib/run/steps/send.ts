import { InputError } from "../../errors.ts";
import type { Cursor, Engine } from "../engine.ts";
import { connectionsFor, type Job } from "../job.ts";
import { missingReport, recordJob } from "../job-outcome.ts";
import { writeJson } from "../json-objects.ts";
import { keepSecondsAfter } from "../keep-folder.ts";
import { keys } from "../keys.ts";
import { loadPlan, stepAt } from "../plan.ts";
import { isEnding, type SentJob, updateRun } from "../run-records.ts";
import { toPublish, turn } from "./cursor.ts";
import { pollDelaySeconds } from "./poll.ts";

/**
 * SendCommand has no idempotency token, so after a lost reply the job is sent again. It goes to the same host, whose
 * agent keeps a marker and starts nothing twice.
 */
export async function send(engine: Engine, cursor: Cursor): Promise<Cursor> {
  const { runId, step } = cursor;
  const plan = await loadPlan(engine, runId);
  const { pool, work } = stepAt(plan, step, "job");
  const run = await updateRun(engine.records, runId, (stored) => {
    if (isEnding(stored) || stored.control.job?.step === step) return stored;
    const host = stored.control.hosts[pool];
    if (!host) throw new Error(`Run ${runId} has no host of pool ${pool}`);
    return { ...stored, control: { ...stored.control, job: { step, pool, host, sentMs: engine.clock.now() } } };
  });
  if (isEnding(run)) return toPublish(cursor);

  const sent = run.control.job as SentJob;
  let commandId = sent.commandId;
  if (commandId === undefined) {
    const job: Job = {
      formatVersion: 1,
      runId,
      step,
      folder: plan.folder,
      fme: engine.hosts.pool(pool).fme ?? plan.fme,
      connections: connectionsFor(work, engine.config.connections),
      keepSeconds: keepSecondsAfter(plan, step, run.control.hosts),
      ...work,
    };
    await writeJson(engine.objects, keys.job(runId, step), job);
    try {
      commandId = await engine.hosts.send(sent.host, runId, step);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      await recordJob(engine, runId, plan, step, missingReport(sent, error.message));
      return toPublish(cursor);
    }
  }
  const move = { next: "poll", seconds: pollDelaySeconds(0) } as const;
  return turn(engine, cursor, move, { control: { job: { ...sent, commandId } } });
}
