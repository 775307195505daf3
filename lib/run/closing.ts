import type { Cursor, Engine } from "./engine.ts";
import { type Closing, type Plan, stepAt } from "./plan.ts";
import { type Control, isEnding, type RunRecord, SILENCE_LIMIT_MS, updateRun } from "./run-records.ts";

/** Executions that may be started for one run's closing steps. What is still owed after them is reported as not run. */
const MAX_UNWINDINGS = 3;

export function closingOf(plan: Plan, index: number | undefined): Closing | undefined {
  const step = index === undefined ? undefined : plan.steps[index];
  return step?.kind === "job" ? step.closing : undefined;
}

/** Once a step has begun, those that close it are owed, and it is not. */
export function owedAfter(plan: Plan, index: number, { owed = [] }: Control): Control["owed"] {
  const opened = plan.steps.flatMap((_, each) => (closingOf(plan, each)?.opening === index ? [each] : []));
  const all = [...new Set([...owed, ...opened])].filter((each) => each !== index);
  return all.length > 0 ? all.sort((one, other) => one - other) : undefined;
}

/** The step that comes next from `index` on: no closing step that is not owed, and nothing else that is skipped. */
export function nextStep(plan: Plan, index: number, { owed = [], skipTo = 0, unwinding }: Control): number {
  if (unwinding) return owed[0] ?? plan.steps.length;
  let next = index;
  while (next < plan.steps.length && (closingOf(plan, next) ? !owed.includes(next) : next < skipTo)) next++;
  return next;
}

/** Whether this execution has lost its say: the run is settled, or another execution runs its closing steps. */
export function isSuperseded({ control }: RunRecord, cursor: Cursor): boolean {
  return control.closing === true || cursor.part < (control.unwinding?.part ?? 0);
}

export function mustLeave(run: RunRecord, cursor: Cursor): boolean {
  return cursor.unwinding ? isSuperseded(run, cursor) : isEnding(run);
}

/**
 * Settles the run, unless it owes closing steps: those get a fresh execution, since they may outlast the caller.
 * `endedPart` is the execution that is over, or leaving.
 */
export async function settleOrUnwind(
  engine: Engine,
  runId: string,
  plan: Plan | undefined,
  endedPart: number,
): Promise<RunRecord> {
  const run = await updateRun(engine.records, runId, (stored) => {
    const { control } = stored;
    const tries = control.unwinding?.tries ?? 0;
    if (control.closing || (control.unwinding && endedPart < control.part)) return stored;
    const owes = control.owed !== undefined || (plan && closingOf(plan, control.job?.step));
    if (!owes || tries >= MAX_UNWINDINGS || engine.executions.canResume?.(stored) === false) {
      return { ...stored, control: { ...control, closing: true } };
    }
    // A hand-over that is under way takes the next number.
    const part = control.part + 2;
    const aliveUntilMs = engine.clock.now() + SILENCE_LIMIT_MS;
    return { ...stored, control: { ...control, part, aliveUntilMs, unwinding: { part, tries: tries + 1 } } };
  });
  await launchUnwinding(engine, run);
  return run;
}

/** Can be repeated, and is, in case the caller that decided on it died first. */
export async function launchUnwinding({ executions }: Engine, run: RunRecord): Promise<void> {
  const { unwinding, closing } = run.control;
  if (!unwinding || closing || executions.canResume?.(run) === false) return;
  const start = { step: 0, seconds: 0, lanes: [], events: 0 };
  await executions.launch({ runId: run.id, next: "wait", ...start, part: unwinding.part, unwinding: true });
}

/** A run keeps only the first reason for its end, so what a closing step could not do is kept beside it. */
export async function noteUnclosed({ records }: Engine, runId: string, step: number, reason: string): Promise<void> {
  await updateRun(records, runId, (run) => ({
    ...run,
    control: { ...run.control, unclosed: { [step]: reason, ...run.control.unclosed } },
  }));
}

/** A sentence for each closing step that was owed and not done. */
export function unclosedOf(plan: Plan, { owed = [], unclosed = {} }: Control): string[] {
  const titleOf = (step: number): string | undefined => stepAt(plan, step, "job").closing?.title;
  return [
    ...Object.entries(unclosed).map(([step, reason]) => `Not completed: ${titleOf(Number(step))} (${reason})`),
    ...owed.map((step) => `Not run: ${titleOf(step)}`),
  ];
}
