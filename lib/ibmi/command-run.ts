import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../errors.ts";
import type { JobLog } from "./job-log.ts";
import { endJob, type JobStatus, lookAt, statusOf } from "./jobs.ts";
import type { Link } from "./link.ts";
import type { ClReport } from "./model.ts";
import { within } from "./within.ts";

/** Less than a cancelled run waits for its host. */
const ENDING_SECONDS = 45;
const FIRST_POLL_MS = 50;
const LONGEST_POLL_MS = 5000;

export type ClFacts = Omit<ClReport, "kind">;

export interface Limits {
  /** Aborts at the time-out, or on a cancel. */
  deadline: AbortSignal;
  /** Aborts only on a cancel. */
  cancel: AbortSignal;
  /** Tells those who watch the run. */
  tell(progress: string): Promise<void>;
}

export interface CommandRun {
  facts: ClFacts;
  log?: JobLog;
  /** Whether the deadline came first. */
  isCutShort?: true;
}

/** Ten characters by which an operator, and Assay, can tell this process's job or printing from any other. */
export function newMark(): string {
  return `ASY${randomInt(36 ** 7)
    .toString(36)
    .toUpperCase()
    .padStart(7, "0")}`;
}

export async function pollUntil(isDone: () => Promise<boolean>, signal: AbortSignal): Promise<void> {
  for (let ms = FIRST_POLL_MS; !(await isDone()); ms = Math.min(2 * ms, LONGEST_POLL_MS)) {
    await sleep(ms, undefined, { signal });
  }
}

export function awaitEnd(link: Link, job: string, signal: AbortSignal, tell?: Limits["tell"]): Promise<void> {
  let before: JobStatus | undefined;
  return pollUntil(async () => {
    const status = await link.ask((session, limit) => statusOf(session, job, limit), signal);
    if (status === "ended") return true;
    if (status !== before) await tell?.(`job ${job} is ${status}`);
    before = status;
    return false;
  }, signal);
}

/** Notes what a job is doing, and ends it. It tells what came of that, and never rejects. */
export function interrupt(link: Link, job: string): Promise<{ trouble: string; log?: JobLog }> {
  return within(ENDING_SECONDS, undefined, async (signal) => {
    const { doing = "unfinished", log } = await link
      .ask((session, limit) => lookAt(session, job, limit), signal)
      .catch(() => ({ doing: undefined, log: undefined }));
    try {
      if (doing === "over") return { trouble: `the job ${job} had just ended` };
      await link.ask((session, limit) => endJob(session, job, limit), signal);
      await awaitEnd(link, job, signal);
      return { trouble: `the job ${job} was ${doing}, and has been ended`, log };
    } catch (error) {
      const reason = messageOf(signal.aborted ? signal.reason : error);
      return { trouble: `the job ${job} was ${doing}, and could not be ended, so it may still run: ${reason}`, log };
    }
  });
}

export function unreadableLog(job: string, error: unknown): string {
  if (!(error instanceof InputError)) throw error;
  return `the job log of ${job} cannot be read: ${error.message}`;
}
