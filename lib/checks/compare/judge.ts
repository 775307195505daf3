import type { WholeJob, WholeVerdict } from "../whole/job.ts";
import type { CompareCheck, CompareResult } from "./model.ts";

export async function judgeComparison(_job: WholeJob<CompareCheck>): Promise<WholeVerdict<CompareResult>> {
  throw new Error("Not written yet");
}
