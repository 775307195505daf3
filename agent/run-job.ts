import { mkdir, stat, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import type { ReadSecret } from "../lib/config/secrets.ts";
import { messageOf } from "../lib/errors.ts";
import type { Job, JobFault, JobReport } from "../lib/run/job.ts";
import { writeJson } from "../lib/run/json-objects.ts";
import { keys } from "../lib/run/keys.ts";
import type { Objects } from "../lib/run/ports.ts";
import { admit } from "./admit.ts";
import { collect } from "./collect.ts";
import { DeleteError, deleteMatches } from "./delete.ts";
import { awaitFirstAgent, claimJob } from "./once.ts";
import { loadPolicy, NO_POLICY } from "./policy/policy.ts";
import { restoreCopies, saveCopies } from "./protection/copies.ts";
import { runProcess } from "./run-process.ts";
import { prepareFolder } from "./scenario-folder.ts";
import { watchForStop } from "./stop.ts";
import type { Visit } from "./visit.ts";
import { holdFolder, releaseFolder } from "./work-folders.ts";

export interface AgentContext {
  objects: Objects;
  readSecret: ReadSecret;
  workRoot: string;
  /** Where the host's policy lies. A run from a terminal has none. */
  home?: string;
  signal?: AbortSignal;
}

/** Does the job at most once, and stores its report. Rejects only when the store cannot be written. */
export async function runJob(job: Job, context: AgentContext): Promise<void> {
  const report = await reportOnce(job, context).catch((error: unknown) => ({ ...newReport(), fault: faultOf(error) }));
  if (report) await writeJson(context.objects, keys.jobReport(job.runId, job.step), report);
}

async function reportOnce(
  job: Job,
  { objects, readSecret, workRoot, home, signal }: AgentContext,
): Promise<JobReport | undefined> {
  if (job.formatVersion !== 1) throw new Error(`this agent cannot read a job of format ${job.formatVersion}`);
  if (!/^\w[\w.-]*$/.test(job.runId)) throw new Error(`the run id ${job.runId} cannot name a folder`);
  const runFolder = path.resolve(workRoot, job.runId);
  const scratch = path.join(runFolder, "steps", String(job.step));
  await mkdir(scratch, { recursive: true });

  const claim = await claimJob(scratch);
  if (!claim) return awaitFirstAgent(scratch, signal);

  const report = newReport();
  const watch = watchForStop(objects, job, signal);
  try {
    await watch.firstLook;
    watch.signal.throwIfAborted();
    await holdFolder(runFolder, job.keepSeconds);
    const policy = home === undefined ? NO_POLICY : await loadPolicy(home, runFolder);
    const folder = await prepareFolder(job, objects, runFolder, watch.signal);
    await perform({ job, objects, readSecret, policy, folder, runFolder, scratch, signal: watch.signal }, report);
  } catch (error) {
    report.fault = watch.signal.aborted ? { kind: "stopped", message: "the run was stopped" } : faultOf(error);
  } finally {
    watch.end();
  }
  // A fault ends the run. If this cannot be noted, the folder only stays longer.
  const keepSeconds = report.fault && !job.closingFollows ? 0 : job.keepSeconds;
  await releaseFolder(runFolder, keepSeconds, job.closingFollows).catch(() => {});
  await claim.finish(report);
  return report;
}

/** Fills in the report as it goes, so that a fault keeps what came before it. */
async function perform(visit: Visit, report: JobReport): Promise<void> {
  const { job, scratch, signal } = visit;
  if (job.protection) {
    report.protection = { saved: {}, restored: [], changes: [] };
    await restoreCopies(job.protection.recover, visit, report.protection, true);
    await saveCopies(job.protection.save, visit, report.protection);
    await restoreCopies(job.protection.restore, visit, report.protection, false);
  }
  await admit(visit);
  report.startedMs = await fileSystemTime(scratch);
  signal.throwIfAborted();
  await deleteMatches(visit, job.deleteBefore, "deletebefore");
  if (job.process) Object.assign(report, await runProcess(job.process, visit));
  signal.throwIfAborted();
  await deleteMatches(visit, job.deleteAfter, "deleteafter");
  report.collected = await collect(visit);
}

/** A file's time comes from a coarser clock than Date.now(), and can lag behind it. */
async function fileSystemTime(scratch: string): Promise<number> {
  const stamp = path.join(scratch, "started");
  await writeFile(stamp, "");
  return (await stat(stamp)).mtimeMs;
}

function newReport(): JobReport {
  return { formatVersion: 1, hostName: hostname(), startedMs: Date.now(), collected: [] };
}

function faultOf(error: unknown): JobFault {
  return { kind: error instanceof DeleteError ? "delete" : "host", message: messageOf(error) };
}
