import { InputError } from "../errors.ts";
import { type JobLog, jobLogOfRows } from "./job-log.ts";
import { describeMessage } from "./messages.ts";
import { JOB_NAME } from "./names.ts";
import type { CommandReply, Session } from "./session.ts";

const STATUS = "SELECT V_JOB_STATUS, V_ACTIVE_JOB_STATUS FROM TABLE(QSYS2.GET_JOB_INFO(?)) J";

const PLACE_IN_QUEUE = `SELECT J.JOB_QUEUE_LIBRARY, J.JOB_QUEUE_NAME, J.JOB_QUEUE_STATUS, Q.JOB_QUEUE_STATUS AS QUEUE_STATUS
  FROM TABLE(QSYS2.JOB_INFO(JOB_STATUS_FILTER => '*JOBQ', JOB_USER_FILTER => ?)) J
  LEFT JOIN QSYS2.JOB_QUEUE_INFO Q ON Q.JOB_QUEUE_LIBRARY = J.JOB_QUEUE_LIBRARY AND Q.JOB_QUEUE_NAME = J.JOB_QUEUE_NAME
  WHERE J.JOB_NAME = ?`;

const ACTIVE_LOG = `SELECT MESSAGE_ID, MESSAGE_TYPE, SEVERITY, MESSAGE_TIMESTAMP, FROM_PROGRAM, TO_PROGRAM, MESSAGE_TEXT,
  MESSAGE_SECOND_LEVEL_TEXT FROM TABLE(QSYS2.JOBLOG_INFO(?)) L ORDER BY ORDINAL_POSITION`;

export type JobStatus = "on its job queue" | "running" | "held" | "waiting on a message" | "ended";

export async function statusOf(session: Session, job: string, signal: AbortSignal): Promise<JobStatus> {
  const [row] = await session.rows(STATUS, [job], signal);
  const [status, activity] = [row?.V_JOB_STATUS?.trim(), row?.V_ACTIVE_JOB_STATUS?.trim()];
  if (status === "*JOBQ") return "on its job queue";
  // A job that has left no output is unknown.
  if (status !== "*ACTIVE") return "ended";
  if (activity === "MSGW") return "waiting on a message";
  return activity === "HLD" ? "held" : "running";
}

interface Unfinished {
  /** Follows "the job was". */
  doing: string;
  log?: JobLog;
}

export async function lookAt(session: Session, job: string, signal: AbortSignal): Promise<Unfinished> {
  const status = await statusOf(session, job, signal);
  if (status === "ended") return { doing: "over" };
  if (status === "on its job queue") return { doing: await placeInQueue(session, job, signal) };
  const log = jobLogOfRows(await session.rows(ACTIVE_LOG, [job], signal));
  const last = log.messages.at(-1);
  const isAsking = status === "waiting on a message" && (last?.type === "SENDER" || last?.type === "INQUIRY");
  return { doing: isAsking ? `${status} [${describeMessage(last)}]` : status, log };
}

async function placeInQueue(session: Session, job: string, signal: AbortSignal): Promise<string> {
  const [row] = await session.rows(PLACE_IN_QUEUE, [job.split("/")[1] as string, job], signal);
  if (!row) return "waiting on its job queue";
  const queue = `the job queue ${row.JOB_QUEUE_LIBRARY}/${row.JOB_QUEUE_NAME}`;
  if (row.JOB_QUEUE_STATUS === "HELD") return `held on ${queue}`;
  return `waiting on ${queue}${row.QUEUE_STATUS === "HELD" ? ", which is held" : ""}`;
}

export async function endJob(session: Session, job: string, signal: AbortSignal): Promise<void> {
  if (JOB_NAME.exec(job)?.[0] !== job) throw new InputError(`the server names its job ${job}`);
  await prepare(session, `QSYS/ENDJOB JOB(${job}) OPTION(*IMMED) SPLFILE(*NO) LOGLMT(*NOMAX)`, signal);
}

/** Runs a command of Assay's own, whose failure is no program's. */
export async function prepare(session: Session, command: string, signal: AbortSignal): Promise<CommandReply> {
  const reply = await session.command(command, signal);
  if (reply.error === undefined) return reply;
  const { messages } = jobLogOfRows(reply.log ?? []);
  const reasons = messages.filter(({ severity }) => severity > 0).map(({ id, text }) => `${id} ${text}`);
  throw new InputError(`${/\w+(?= )/.exec(command)} failed: ${reasons.join(" ") || reply.error}`);
}
