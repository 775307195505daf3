import { isSuperseded, mustLeave, nextStep, owedAfter } from "../closing.ts";
import type { Cursor, Engine } from "../engine.ts";
import { itemAt, NO_TEST, type Plan, type Step } from "../plan.ts";
import type { RunSummary, TestResult } from "../result.ts";
import { type Control, loadRun, SILENCE_LIMIT_MS, updateRun } from "../run-records.ts";
import { ended, titleOf, updateTest } from "../test-results.ts";

/** An execution fails at 25,000 events. The estimate leaves out retries, hence the margin. */
const HAND_OVER_AT_EVENTS = 8000;
const EVENTS_A_TURN = 13;
const EVENTS_A_LANE = 7;

export type Move = Pick<Cursor, "next"> & Partial<Pick<Cursor, "step" | "seconds" | "lanes">>;

export interface Changes {
  summary?: Partial<RunSummary>;
  control?: Partial<Control>;
  /** What is owed once the coming step has begun. A job begins only when it is sent. */
  owed?(control: Control): Control["owed"];
}

export const toPublish = (cursor: Cursor): Cursor => ({ ...cursor, next: "publish", seconds: 0, lanes: [] });

/** Records that the run lives, and gives the next cursor. Every step ends here, so every step sees a cancel. */
export async function turn(engine: Engine, cursor: Cursor, move: Move, changes: Changes = {}): Promise<Cursor> {
  const { runId, part, step, unwinding } = cursor;
  const events = cursor.events + EVENTS_A_TURN + EVENTS_A_LANE * (move.lanes?.length ?? 0);
  const next: Cursor = { runId, part, step, seconds: 0, lanes: [], events, unwinding, ...move };
  const aliveUntilMs = engine.clock.now() + next.seconds * 1000 + SILENCE_LIMIT_MS;
  const run = await updateRun(engine.records, runId, (stored) => {
    if (isSuperseded(stored, cursor)) return stored;
    const owed = changes.owed && !mustLeave(stored, cursor) ? changes.owed(stored.control) : stored.control.owed;
    return { ...stored, ...changes.summary, control: { ...stored.control, ...changes.control, owed, aliveUntilMs } };
  });
  if (mustLeave(run, cursor) || next.next === "publish") return toPublish(next);
  if (changes.summary?.activity) engine.listener?.activity(changes.summary.activity);
  return events > HAND_OVER_AT_EVENTS ? { ...next, next: "hand over", resume: next.next } : next;
}

/** Moves to a step of the plan, or the first after it that is to run, and starts its test if it is that test's first. */
export async function enter(
  engine: Engine,
  cursor: Cursor,
  plan: Plan,
  wanted: number,
  changes: Changes = {},
): Promise<Cursor> {
  const index = await stepToRun(engine, cursor, plan, wanted);
  const step = plan.steps[index];
  if (!step) return turn(engine, cursor, { next: "publish", step: index }, changes);
  const summary = { ...changes.summary, activity: activityOf(plan, step) };
  const owed = step.kind === "job" ? undefined : (control: Control) => owedAfter(plan, index, control);
  const next = await turn(engine, cursor, { step: index, ...moveTo(step) }, { ...changes, summary, owed });
  if (next.next !== "publish" && step.test !== NO_TEST && plan.steps[index - 1]?.test !== step.test) {
    await updateTest(engine, cursor.runId, plan, step.test, (test) => test);
  }
  return next;
}

/** Ends the test whose last steps are passed over. */
async function stepToRun(engine: Engine, cursor: Cursor, plan: Plan, wanted: number): Promise<number> {
  if (!plan.steps.some((step) => step.kind === "job" && (step.closing || step.hook !== undefined))) return wanted;
  const { control } = await loadRun(engine.records, cursor.runId);
  const index = nextStep(plan, wanted, control);
  const test = plan.steps[wanted]?.test;
  if (!control.earlyEnd && test !== undefined && plan.steps[index]?.test !== test) {
    const last = plan.steps.findLastIndex((step) => step.test === test);
    await record(engine, { runId: cursor.runId, step: last }, plan, (stored) => stored);
  }
  return index;
}

/** Stores what the cursor's step found, and ends its test if it was that test's last. */
export async function record(
  engine: Engine,
  { runId, step }: Pick<Cursor, "runId" | "step">,
  plan: Plan,
  change: (test: TestResult) => TestResult,
): Promise<void> {
  const index = itemAt(plan.steps, step).test;
  if (index === NO_TEST) return;
  const isLast = plan.steps[step + 1]?.test !== index;
  const test = await updateTest(engine, runId, plan, index, (stored) =>
    isLast ? ended(change(stored), engine.clock.now()) : change(stored),
  );
  if (isLast) engine.listener?.testEnded(test);
}

function moveTo(step: Step): Move {
  if (step.kind === "wait") return { next: "wait", seconds: step.seconds };
  if (step.kind === "job") return { next: "send" };
  return { next: "observe", lanes: step.lanes.map((_, lane) => lane) };
}

export function activityOf(plan: Plan, step: Step): string {
  const test =
    step.test === NO_TEST ? "hooks" : `[${step.test + 1}/${plan.tests.length}] ${itemAt(plan.tests, step.test).id}`;
  if (step.kind === "wait") return `${test}: waiting ${step.seconds} s`;
  if (step.kind === "check") return `${test}: checking`;
  if (step.protection?.deed === "recover") return `looking for tables to restore on ${step.protection.connection}`;
  if (step.protection?.deed === "save") return `${test}: saving what it protects`;
  if (step.closing) return `${test}: ${step.closing.title}`;
  return `${test}: ${step.work.process ? `running ${titleOf(step.work.process)}` : "collecting files"}`;
}
