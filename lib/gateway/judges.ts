import { judgeCl } from "../ibmi/judge-cl.ts";
import type { Outcome } from "../run/judge-process.ts";
import { judgeJob } from "../zos/judge-job.ts";
import type { JobFacts, RemoteReport } from "./model.ts";
import type { RemoteProgram } from "./types.ts";

/** For a process that timed out, was stopped or was lost, only the account counts: it says where the process stood. */
export type RemoteJudge<K extends RemoteProgram["kind"] = RemoteProgram["kind"]> = (
  program: Extract<RemoteProgram, { kind: K }>,
  report: Extract<RemoteReport, { kind: K }>,
) => Outcome & { job: JobFacts };

const JUDGES: { [K in RemoteProgram["kind"]]: RemoteJudge<K> } = {
  job: judgeJob,
  cl: judgeCl,
};

export const judgeOf = (program: RemoteProgram): RemoteJudge => JUDGES[program.kind] as RemoteJudge;
