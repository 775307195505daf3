import { closingOf, mustLeave } from "../closing.ts";
import type { Cursor, Engine } from "../engine.ts";
import type { Plan } from "../plan.ts";
import { loadRun } from "../run-records.ts";
import { stopHost } from "../stop-host.ts";
import { enter, toPublish, turn } from "./cursor.ts";

/** Begins the closing steps of a run that has ended early. One that is under way goes on, and any other job is stopped. */
export async function unwind(engine: Engine, cursor: Cursor, plan: Plan): Promise<Cursor> {
  const run = await loadRun(engine.records, cursor.runId);
  if (mustLeave(run, cursor)) return toPublish(cursor);
  const { job } = run.control;
  if (job && closingOf(plan, job.step)) return turn(engine, cursor, { next: "send", step: job.step });
  await stopHost(engine, run, plan);
  return enter(engine, cursor, plan, 0, { control: { job: undefined } });
}
