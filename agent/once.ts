import { open, readFile, stat, utimes, writeFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf } from "../lib/errors.ts";
import { replaceFile, unlessMissing } from "../lib/files/disk.ts";
import type { JobReport } from "../lib/run/job.ts";

const MARKER = "agent.pid";
const KEPT_REPORT = "report.json";
const HEARTBEAT_MS = 5000;
const SILENCE_LIMIT_MS = 120_000;
const POLL_MS = 250;

export interface Claim {
  /** Keeps the report on disk, for an agent that is given the same job again. */
  finish(report: JobReport): Promise<void>;
}

/** Undefined where another agent took the job first. */
export async function claimJob(scratch: string): Promise<Claim | undefined> {
  const marker = path.join(scratch, MARKER);
  const handle = await open(marker, "wx").catch((error: unknown) => {
    if (codeOf(error) !== "EEXIST") throw error;
  });
  if (!handle) return undefined;
  try {
    await handle.writeFile(String(process.pid));
    // The marker must outlast a power cut.
    await handle.sync();
  } finally {
    await handle.close();
  }
  const heartbeat = setInterval(() => utimes(marker, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS);
  return {
    async finish(report: JobReport): Promise<void> {
      try {
        await replaceFile(path.join(scratch, KEPT_REPORT), (file) => writeFile(file, JSON.stringify(report)));
      } catch (error) {
        report.warnings = [...(report.warnings ?? []), `the host could not keep its report: ${messageOf(error)}`];
      }
      clearInterval(heartbeat);
    },
  };
}

/** The first agent's report. Undefined where this agent is stopped first, and so leaves the reporting to that one. */
export async function awaitFirstAgent(scratch: string, signal?: AbortSignal): Promise<JobReport | undefined> {
  for (;;) {
    // In this order, since the first agent may keep its report and exit between the two looks.
    const alive = await isAlive(path.join(scratch, MARKER));
    const kept = await unlessMissing(readFile(path.join(scratch, KEPT_REPORT), "utf8"));
    if (kept) return JSON.parse(kept) as JobReport;
    if (!alive) {
      throw new Error(
        "the agent died during this job, perhaps as the host restarted; its process may have run, so it was not started again",
      );
    }
    if (signal?.aborted) return undefined;
    await sleep(POLL_MS);
  }
}

/** After a restart its pid may belong to another program, but that one does not touch the marker. */
async function isAlive(marker: string): Promise<boolean> {
  if (Math.abs(Date.now() - (await stat(marker)).mtimeMs) > SILENCE_LIMIT_MS) return false;
  const pid = Number(await readFile(marker, "utf8"));
  if (!pid) return true; // It is about to write its pid.
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
