import { InputError, messageOf } from "../errors.ts";
import { type ClFacts, type CommandRun, interrupt, type Limits, newMark, unreadableLog } from "./command-run.ts";
import { jobLogOfRows, severeMessages } from "./job-log.ts";
import { prepare } from "./jobs.ts";
import { Link } from "./link.ts";
import type { ClProgram } from "./model.ts";
import type { CommandReply, Session } from "./session.ts";

/** Mapepire returns no more of a command's log, and does not say so. */
const MAX_REPLY_MESSAGES = 99_999;

/** Runs a command in the session's own job. It rejects only before the command is sent. */
export async function runDirectly(session: Session, program: ClProgram, { deadline }: Limits): Promise<CommandRun> {
  const userData = newMark();
  const preparations = [
    // A log that wraps loses messages.
    "QSYS/CHGJOB INQMSGRPY(*DFT) LOG(4 00 *NOLIST) LOGCLPGM(*YES) JOBMSGQFL(*NOWRAP)",
    `QSYS/OVRPRTF FILE(*PRTF) HOLD(*YES) USRDTA('${userData}') SPLFOWN(*CURUSRPRF) OVRSCOPE(*JOB)`,
    ...(program.libraries ? [`QSYS/CHGLIBL LIBL(${program.libraries.join(" ") || "*NONE"})`] : []),
  ];
  for (const command of preparations) await prepare(session, command, deadline);
  deadline.throwIfAborted();

  const { job } = session;
  const known = { job, spool: { userData } };
  let reply: CommandReply;
  try {
    reply = await session.command(program.command, deadline);
  } catch (error) {
    if (!session.isBusy) {
      const trouble = `${messageOf(error)} while the command ran. It is not sent again, and may go on in the job ${job}`;
      return { facts: { ...known, trouble } };
    }
    // The session stays open meanwhile, so that its job cannot pass to another client.
    const other = new Link(session.login);
    const { trouble, log } = await interrupt(other, job).finally(() => other.close());
    return { facts: { ...known, trouble }, log, isCutShort: true };
  }
  try {
    return outcomeOf(reply, known, program.maxSeverity);
  } catch (error) {
    return { facts: { ...known, trouble: unreadableLog(job, error) } };
  }
}

function outcomeOf({ error, log: rows }: CommandReply, known: ClFacts, maxSeverity: number): CommandRun {
  if (!rows) throw new InputError(error ?? "the server did not send it");
  if (rows.length >= MAX_REPLY_MESSAGES) {
    throw new InputError(`it holds ${MAX_REPLY_MESSAGES} messages or more. Set submit="true"`);
  }
  const log = jobLogOfRows(rows);
  const facts = { ...known, severe: severeMessages(log, maxSeverity) };
  if (error === undefined) return { facts, log };
  const last = log.messages.findLast(({ type }) => type === "ESCAPE");
  const trouble = last ? undefined : `the server failed, and the job log holds no escape message: ${error}`;
  return { facts: { ...facts, escape: last, trouble }, log };
}
