import type { Connections } from "../config/connections.ts";
import type { Finding } from "./finding.ts";

/** A run id that no run can have, so that the doctor needs no access to real runs. */
export const DOCTOR_ID_PREFIX = "00000000-000000-000-";

/** What the doctor sends a host in place of a job. */
export interface Examination {
  formatVersion: 1;
  runId: string;
  step: number;
  examine: { kind: "host"; fme?: string } | { kind: "connections"; connections: Connections };
}

export interface ExaminationReport {
  formatVersion: 1;
  findings: Finding[];
}
