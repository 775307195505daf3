import type { CallOutcome } from "../../lib/components/call.ts";
import { LoginRefused } from "../../lib/gateway/refusals.ts";
import type { Ending } from "../../lib/run/job.ts";
import type { ProcessContext } from "./kind.ts";

/** The time ran out, or the run was stopped. */
export class Interrupted extends Error {
  readonly ending: Ending;

  constructor({ signal }: ProcessContext) {
    super("the call was interrupted");
    this.ending = { kind: signal.aborted ? "stopped" : "timed-out" };
  }
}

/** For work beyond a gateway. The interruption is returned, since a login turns all that is thrown into a message. */
export async function withinLimit(
  context: ProcessContext,
  work: (signal: AbortSignal) => Promise<CallOutcome>,
): Promise<CallOutcome | Interrupted> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), context.process.timeoutSeconds * 1000);
  const signal = AbortSignal.any([context.signal, late.signal]);
  try {
    return await work(signal);
  } catch (error) {
    if (signal.aborted && !(error instanceof LoginRefused)) return new Interrupted(context);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
