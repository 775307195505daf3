import { requireDeletable } from "./delete.ts";
import { PolicyError } from "./policy/policy-file.ts";
import { kindOf } from "./processes/kinds.ts";
import { logTargetOf } from "./run-process.ts";
import type { Visit } from "./visit.ts";

/** Asks the policy before anything is deleted or started. Each deed asks again, since a process can make links. */
export async function admit(visit: Visit): Promise<void> {
  const { deleteBefore, process, deleteAfter } = visit.job;
  for (const pattern of [...deleteBefore, ...deleteAfter]) await requireDeletable(visit, pattern).catch(onlyRefusals);
  if (!process) return;
  await kindOf(process.program).admit(process.program, visit).catch(onlyRefusals);
  if (process.copyLogTo) await logTargetOf(visit, process.copyLogTo).catch(onlyRefusals);
}

/** Any other fault is reported by the deed that meets it. */
function onlyRefusals(error: unknown): void {
  if (error instanceof PolicyError) throw error;
}
