import type { ReadSecret } from "../lib/config/secrets.ts";
import type { Job } from "../lib/run/job.ts";
import type { Objects } from "../lib/run/ports.ts";
import type { Policy } from "./policy/policy.ts";

/** A job under way on this host. */
export interface Visit {
  job: Job;
  objects: Objects;
  readSecret: ReadSecret;
  policy: Policy;
  /** The real path of the scenario's folder. */
  folder: string;
  /** The agent's own folder for this run, which its later jobs share. */
  runFolder: string;
  /** The agent's own folder for this job. */
  scratch: string;
  /** Aborts when the job is asked to stop. */
  signal: AbortSignal;
}
