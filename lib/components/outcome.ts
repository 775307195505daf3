import type { Outcome } from "../run/judge-process.ts";
import type { CallResult } from "./call.ts";
import type { ComponentProgram } from "./model.ts";

export function callOutcome({ program, returnCode = 0, abend }: ComponentProgram, result: CallResult): Outcome {
  if (result.kind === "error") return { kind: "unknown", account: result.message };
  if (result.kind === "abend") {
    const account = `${program} did not return (${result.code}): ${result.message}`;
    return { kind: result.code.toUpperCase() === abend ? "success" : "broke", account };
  }
  if (abend) return { kind: "broke", account: `${program} returned, and ${abend} was expected` };
  if (result.returnCode === undefined) {
    return result.backend === "cics"
      ? { kind: "success", account: `${program} returned` }
      : { kind: "unknown", account: `the host gave no return code of ${program}` };
  }
  const account = `${program} returned the code ${result.returnCode}`;
  if (returnCode === "any" || result.returnCode === returnCode) return { kind: "success", account };
  return { kind: "failure", account: `${account}, and ${returnCode} was expected` };
}
