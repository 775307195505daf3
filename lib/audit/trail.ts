import type { Page } from "../api/types.ts";
import { type Paging, pageOf } from "../history/queries.ts";
import type { Records } from "../run/ports.ts";
import { runIdOf } from "../run/request.ts";
import type { RunSummary } from "../run/result.ts";
import type { AuditEntry } from "./model.ts";

const partitionOf = (scenarioId?: string): string => (scenarioId ? `audit#${scenarioId}` : "audit");

/** Within one millisecond, a file comes before its run, and that before its cancel. */
const RANK = { added: 0, changed: 0, deleted: 0, ran: 1, cancelled: 2 };

/** The key follows from the entry and its cause, so writing it again changes nothing. */
export async function writeEntry(records: Records, value: AuditEntry, cause: string): Promise<void> {
  const key = runIdOf(Date.parse(value.at), cause + value.scenarioId).replace(
    /-\w(?=\w{11}$)/,
    `-${RANK[value.action]}`,
  );
  await Promise.all([undefined, value.scenarioId].map((id) => records.put(partitionOf(id), [{ key, value }])));
}

export function listAudit(records: Records, scenarioId: string | undefined, paging: Paging): Promise<Page<AuditEntry>> {
  return pageOf(records, partitionOf(scenarioId), paging);
}

export function auditStart(records: Records, run: RunSummary): Promise<void> {
  const { id, scenario, scenarioId, createdAt, trigger } = run;
  const { kind, by, detail } = trigger;
  return writeEntry(records, { at: createdAt, action: "ran", scenario, scenarioId, kind, by, detail, runId: id }, id);
}

/** `run` has ended. */
export async function auditCancel(records: Records, run: RunSummary): Promise<void> {
  const { id, scenario, scenarioId, finishedAt, cancelledBy: by } = run;
  if (run.status !== "cancelled" || !finishedAt) return;
  const detail = by ? undefined : run.message;
  await writeEntry(records, { at: finishedAt, action: "cancelled", scenario, scenarioId, by, detail, runId: id }, id);
}
