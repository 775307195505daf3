import type { WholeJob, WholeVerdict } from "../whole/job.ts";
import type { ReportCheck, ReportResult } from "./model.ts";

export async function judgeReport(_job: WholeJob<ReportCheck>): Promise<WholeVerdict<ReportResult>> {
  throw new Error("Not written yet");
}
