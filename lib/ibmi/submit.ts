import { InputError, messageOf } from "../errors.ts";
import {
  awaitEnd,
  type ClFacts,
  type CommandRun,
  interrupt,
  type Limits,
  newMark,
  pollUntil,
  unreadableLog,
} from "./command-run.ts";
import { endCodeOf, type JobLog, jobLogOfPrint, jobLogOfRows, severeMessages } from "./job-log.ts";
import { prepare } from "./jobs.ts";
import { ANSWER_SECONDS, Link } from "./link.ts";
import type { ClProgram } from "./model.ts";
import { JOB_NAME } from "./names.ts";
import type { Session } from "./session.ts";
import { spooledFilesOf, spooledLines } from "./spool.ts";
import { LostConnection, within } from "./within.ts";

/** How long an ended job may take to print its log. */
const PRINTING_MS = 3000;
const ENDED_ON_ITS_QUEUE = 40;
const LOG_SECONDS = 600;
const MAX_LOG_LINES = 1_000_000;

/** Submits a command once, and waits for its job. It rejects only where no job was submitted. */
export async function submitAndWait(session: Session, program: ClProgram, limits: Limits): Promise<CommandRun> {
  const name = newMark();
  const unsure = (reason: string): CommandRun => ({
    facts: {
      job: name,
      trouble: `${reason}. The command is not submitted again, and may be running as a job named ${name}`,
    },
  });
  limits.deadline.throwIfAborted();
  let job: string | undefined;
  try {
    job = await submit(session, submission(program, name, session.login.iasp));
  } catch (error) {
    if (!(error instanceof LostConnection)) throw error;
    return unsure(`${error.message} during SBMJOB`);
  }
  if (!job) return unsure("SBMJOB did not name its job");
  const link = new Link(session.login, session);
  return follow(link, job, program.maxSeverity, limits).finally(() => link.close());
}

function submission({ command, libraries, jobDescription, jobQueue }: ClProgram, name: string, iasp?: string): string {
  const unlessGiven = jobDescription ? "*JOBD" : "*CURRENT";
  return [
    `QSYS/SBMJOB CMD(${command}) JOB(${name}) JOBD(${jobDescription ?? "*USRPRF"}) JOBQ(${jobQueue ?? "*JOBD"})`,
    `INLLIBL(${libraries ? libraries.join(" ") || "*NONE" : unlessGiven}) INLASPGRP(${iasp ?? unlessGiven})`,
    `OUTQ(${unlessGiven}) INQMSGRPY(*DFT) LOG(4 00 *SECLVL) LOGCLPGM(*YES) LOGOUTPUT(*JOBEND) JOBMSGQFL(*PRTWRAP)`,
    "SPLFACN(*KEEP) MSGQ(*NONE)",
  ].join(" ");
}

/** Even a cancel waits for the answer, since a job that is not known cannot be ended. */
async function submit(session: Session, command: string): Promise<string | undefined> {
  const { log = [] } = await within(ANSWER_SECONDS, undefined, (signal) => prepare(session, command, signal));
  const submitted = jobLogOfRows(log).messages.findLast(({ id }) => id === "CPC1221");
  return JOB_NAME.exec(submitted?.text ?? "")?.[0];
}

async function follow(link: Link, job: string, maxSeverity: number, limits: Limits): Promise<CommandRun> {
  const { deadline, cancel, tell } = limits;
  const known: ClFacts = { job, spool: { job } };
  try {
    await awaitEnd(link, job, deadline, tell);
  } catch (error) {
    const isCutShort = deadline.aborted || undefined;
    const { trouble, log } = await interrupt(link, job);
    const whole = isCutShort ? trouble : `the job could not be followed (${messageOf(error)}); ${trouble}`;
    return { facts: { ...known, trouble: whole }, log, isCutShort };
  }
  try {
    const log = await wholeLog(link, job, cancel);
    // The job's command processor hears only of an escape that nothing else has handled.
    const unhandled = log.messages.findLast(({ type, toProgram }) => type === "ESCAPE" && toProgram === "QCMD");
    const severe = severeMessages(log, maxSeverity);
    return { facts: { ...known, endCode: endCodeOf(log), escape: unhandled, severe }, log };
  } catch (error) {
    if (cancel.aborted) return { facts: { ...known, trouble: `the job ${job} had ended` }, isCutShort: true };
    return { facts: { ...known, trouble: unreadableLog(job, error) } };
  }
}

async function wholeLog(link: Link, job: string, cancel: AbortSignal): Promise<JobLog> {
  const began = performance.now();
  let log: JobLog = { messages: [], lines: [] };
  await pollUntil(async () => {
    log = await link.ask((session, signal) => printedLog(session, job, signal), cancel, LOG_SECONDS);
    if (endCodeOf(log) !== undefined) return true;
    if (performance.now() - began < PRINTING_MS) return false;
    throw new InputError(log.lines.length > 0 ? "it has no end code (CPF1164)" : "the job has left no QPJOBLOG");
  }, cancel);
  // A writer may have taken the first part of a log that wrapped.
  if (endCodeOf(log) === ENDED_ON_ITS_QUEUE || log.messages.some(({ id }) => id === "CPF1124")) return log;
  throw new InputError("its start (CPF1124) is missing");
}

/** A log that has wrapped, or that a program has printed too, is in several files. */
async function printedLog(session: Session, job: string, signal: AbortSignal): Promise<JobLog> {
  const lines: string[] = [];
  for (const file of await spooledFilesOf(session, { job }, signal)) {
    if (file.name !== "QPJOBLOG") continue;
    for await (const page of spooledLines(session, file, signal)) {
      if (lines.push(...page) > MAX_LOG_LINES) throw new InputError(`it is longer than ${MAX_LOG_LINES} lines`);
    }
  }
  return jobLogOfPrint(lines);
}
