import type { Trigger } from "../run/result.ts";

export interface AuditEntry {
  at: string;
  action: "added" | "changed" | "deleted" | "ran" | "cancelled";
  scenario: string;
  scenarioId: string;
  /** The way by which Assay learnt of it. Absent for a cancel. */
  kind?: Trigger["kind"];
  /** A user, an AWS account or service, or an event's source. */
  by?: string;
  detail?: string;
  runId?: string;
}
