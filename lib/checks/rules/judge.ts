import type { WholeJob, WholeVerdict } from "../whole/job.ts";
import type { RulesCheck, RulesResult } from "./model.ts";

export async function judgeRules(_job: WholeJob<RulesCheck>): Promise<WholeVerdict<RulesResult>> {
  throw new Error("Not written yet");
}
