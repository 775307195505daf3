import type { ZosJobReport } from "../../zos/model.ts";
import type { CallOutcome } from "../call.ts";
import type { Trace } from "./blocks.ts";
import { CALL_STEP } from "./zos-jcl.ts";

/** A cancel, a time limit, a module that is missing or may not be loaded: they say nothing of the program. */
const NOT_THE_PROGRAMS = /^S([1235]22|[1378]06|047)$/;
const MISSING_MODULE = /\b(CEE3501S|CSV003I)\b/;

/** `traceOf` is asked only where the call's step has run. */
export async function outcomeOfJob(job: ZosJobReport, traceOf: () => Promise<Trace>): Promise<CallOutcome> {
  const told = (text: string): string =>
    [`job ${job.name}(${job.id}) ${text}`, job.diagnosis].filter(Boolean).join(": ");
  const completion = job.steps.find(({ name }) => name === CALL_STEP)?.completion ?? "";
  const abend = /^ABEND *(\w+)/.exec(completion)?.[1];
  const code = /^CC (\d+)/.exec(completion)?.[1];
  if (!abend && !code) {
    const failed = job.steps.find((step) => step.completion && !/^(CC 000[0-4]|FLUSH.*)$/.test(step.completion));
    const cause = failed ? `step ${failed.name} ended with ${failed.completion}` : `it ended with ${job.retcode}`;
    return { kind: "error", message: told(`did not call the program, as ${cause}`) };
  }
  if (abend && (NOT_THE_PROGRAMS.test(abend) || MISSING_MODULE.test(job.diagnosis ?? ""))) {
    return { kind: "error", message: told(`could not run the program to its end (${abend})`) };
  }
  const trace = await traceOf();
  const outcome = trace.outcome();
  if (outcome && !(abend && outcome.kind === "returned")) return outcome;
  if (!trace.hasStarted) return { kind: "error", message: told(`ended with ${completion}, and shows no call`) };
  return abend ? trace.abend(abend, told(`abended with ${abend}`)) : trace.stoppedRun(Number(code));
}
