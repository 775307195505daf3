import { InputError, messageOf } from "../errors.ts";
import { Unanswered, Unreached } from "./exchange.ts";
import type { ZosJobReport } from "./model.ts";
import { Declined, type Zosmf } from "./zosmf.ts";

const SHORTEST_POLL_MS = 100;
const LONGEST_POLL_MS = 10_000;
const CANCEL_SECONDS = 20;

export const JOBS = ["restjobs", "jobs"];

export type JobName = Pick<ZosJobReport, "name" | "id">;

export interface JobDocument {
  jobname?: string;
  jobid?: string;
  status?: string | null;
  retcode?: string | null;
  "job-correlator"?: string | null;
  "phase-name"?: string;
  "reason-not-running"?: string;
  "step-data"?: Partial<Record<"step-name" | "proc-step-name" | "program-name" | "completion", string | null>>[];
}

export const pathOfJob = ({ name, id }: JobName): string[] => [...JOBS, name, id];

export const stepNameOf = (...parts: (string | null | undefined)[]): string =>
  parts.flatMap((part) => part?.trim() || []).join(".");

export function reportOf(job: JobDocument): ZosJobReport {
  if (!job.jobname || !job.jobid) throw new Unanswered("z/OSMF's answer names no job");
  return {
    kind: "job",
    name: job.jobname,
    id: job.jobid,
    status: job.status ?? null,
    phase: job["reason-not-running"] || job["phase-name"],
    retcode: job.retcode ?? null,
    steps: (job["step-data"] ?? []).map((step, index) => ({
      name: stepNameOf(step["step-name"], step["proc-step-name"]) || `#${index + 1}`,
      program: step["program-name"]?.trim() || undefined,
      completion: step.completion || null,
    })),
  };
}

export interface Followed {
  /** As it last stood. */
  report: ZosJobReport;
  /** Why it could not be followed to its end, where that was not the signal. */
  fault?: unknown;
}

/** Waits for the job's end, through any outage. At the client's signal it cancels the job instead. */
export async function followJob(
  zosmf: Zosmf,
  submitted: ZosJobReport,
  onLook?: (report: ZosJobReport) => Promise<void>,
): Promise<Followed> {
  const began = performance.now();
  // A submit's own answer has no steps, even where the job has ended.
  let report: ZosJobReport = { ...submitted, status: submitted.status === "OUTPUT" ? null : submitted.status };
  try {
    for (;;) {
      try {
        report = reportOf(await zosmf.json({ path: pathOfJob(report), query: { "step-data": "Y" } }));
        if (report.status === "OUTPUT") return { report };
        await onLook?.(report);
      } catch (error) {
        if (!isOutage(error)) throw error;
      }
      await zosmf.pause(Math.min(Math.max((performance.now() - began) / 10, SHORTEST_POLL_MS), LONGEST_POLL_MS));
    }
  } catch (error) {
    const fault = zosmf.signal.aborted ? undefined : error;
    const cancelled = await cancelJob(zosmf.regardless(CANCEL_SECONDS), report).then(
      () => true as const,
      (failure: unknown) => `it could not be cancelled (${messageOf(failure)})`,
    );
    return { report: { ...report, cancelled }, fault };
  }
}

function isOutage(error: unknown): boolean {
  return error instanceof Declined ? error.status >= 500 : error instanceof Unanswered || error instanceof Unreached;
}

async function cancelJob(zosmf: Zosmf, job: JobName): Promise<void> {
  const { status, message } = await zosmf.json<{ status?: number | string; message?: string }>({
    method: "PUT",
    path: pathOfJob(job),
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ request: "cancel", version: "2.0" }),
  });
  if (Number(status ?? 0) !== 0) throw new InputError(message ?? `JES answered ${status}`);
}

export async function purgeJob(zosmf: Zosmf, job: JobName): Promise<void> {
  await zosmf.json({ method: "DELETE", path: pathOfJob(job) });
}
