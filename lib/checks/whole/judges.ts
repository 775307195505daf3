import { loadDuckDb } from "../../datasets/duckdb.ts";
import type { WholeJob, WholeVerdict } from "./job.ts";
import type { WholeCheck } from "./kinds.ts";

type Judge<Check extends WholeCheck> = (job: WholeJob<Check>) => Promise<WholeVerdict>;

/** Each loads only when a check needs it. */
const JUDGES: { [Check in WholeCheck as Check["kind"]]: () => Promise<Judge<Check>> } = {
  rules: async () => (await import("../rules/judge.ts")).judgeRules,
  compare: async () => (await import("../compare/judge.ts")).judgeComparison,
  report: async () => (await import("../report/judge.ts")).judgeReport,
};

export async function preloadJudge(kind: WholeCheck["kind"]): Promise<void> {
  await JUDGES[kind]();
  if (kind !== "report") loadDuckDb();
}

export async function judgeWhole(job: WholeJob): Promise<WholeVerdict> {
  return ((await JUDGES[job.check.kind]()) as Judge<WholeCheck>)(job);
}
