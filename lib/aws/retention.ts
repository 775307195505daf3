import type { Cursor, Engine } from "../run/engine.ts";
import { loadPlan } from "../run/plan.ts";
import { RUN_ID_PATTERN } from "../run/request.ts";
import { endEarly } from "../run/run-records.ts";
import { toPublish } from "../run/steps/cursor.ts";

export const DAY_MS = 86_400_000;

/** The bucket's lifecycle rules expire these. */
export const EXPIRING_PREFIXES = ["runs/", "records/", "submissions/"];

/** A run ends this long before its first object may expire, which leaves time to stop it and write its result. */
const CLOSING_DAYS = 2;

/** Their records are deleted by name, or never. */
const KEPT_PARTITIONS = /^(subscriptions|audited|clock|open|protected|lease#.*|queue#.*)$/s;

export const isKept = (partition: string): boolean => KEPT_PARTITIONS.test(partition);

/**
 * When a record's retention starts, or undefined where it must stay. A run's records count from the run's start, which
 * precedes all its objects, so they never outlive one.
 */
export function retainedFromMs(partition: string, key: string, status: unknown, nowMs: number): number | undefined {
  if (isKept(partition) || status === "queued" || status === "running") return undefined;
  return startOfRunIn(`${partition} ${key}`) ?? nowMs;
}

/** Ends a run that cannot finish while its objects last. Waits and queues add up, so no minimum could prevent that. */
export async function endBeforeExpiry(engine: Engine, cursor: Cursor, retentionDays?: number): Promise<Cursor> {
  if (retentionDays === undefined || cursor.next === "publish") return cursor;
  const { steps } = await loadPlan(engine, cursor.runId);
  const waitSeconds = steps
    .slice(cursor.step)
    .reduce((sum, step) => sum + (step.kind === "wait" ? step.seconds : 0), 0);
  const days = retentionDays - CLOSING_DAYS;
  if (engine.clock.now() + waitSeconds * 1000 <= (startOfRunIn(cursor.runId) as number) + days * DAY_MS) return cursor;
  const message = `With its waits, the run would last more than ${days} days, and its files are kept for ${retentionDays}. Raise retentionDays in assay.config.json.`;
  await endEarly(engine.records, cursor.runId, { status: "error", message });
  return toPublish(cursor);
}

function startOfRunIn(text: string): number | undefined {
  const [runId] = new RegExp(RUN_ID_PATTERN).exec(text) ?? [];
  const time = runId?.replace(/^(....)(..)(..)-(..)(..)(..)-(...).*/, "$1-$2-$3T$4:$5:$6.$7Z");
  return Date.parse(time ?? "") || undefined;
}
