import type { JobFacts } from "../gateway/model.ts";
import type { Outcome } from "../run/judge-process.ts";
import { type CountedMessage, describeMessage, isExcepted } from "./messages.ts";
import type { ClProgram, ClReport } from "./model.ts";

const MAX_NAMED = 5;
/** The command analyzer's escapes: there is no such command or program, or its parameters are wrong. */
const NOT_STARTED = ["CPF0001", "CPF0006"];
/** The job's own doing. Any other code but 0 means that something ended it. */
const FAILING_END_CODES = [20, 30];

export function judgeCl(program: ClProgram, report: ClReport): Outcome & { job: JobFacts } {
  const { job, endCode, severe = [] } = report;
  const failing = severe.filter((message) => !isExcepted(message, program.exceptions));
  const excepted = countOf(severe) - countOf(failing);
  const { kind, account } = endingOf(report);
  const others = failing.filter(({ id, type }) => id !== report.escape?.id || type !== "ESCAPE");
  const parts = [
    account,
    others.length > 0 && `above severity ${program.maxSeverity}: ${listOf(others)}`,
    excepted > 0 && `${excepted} excepted`,
  ];
  const facts: JobFacts = {
    name: job.slice(job.lastIndexOf("/") + 1),
    id: job,
    code: endCode === undefined ? report.escape?.id : `end code ${endCode}`,
    messages: report.severe && { failing, excepted },
  };
  // A severe message alone is not the failure that a test expects, since the program has handled it.
  const isMarred = kind === "success" && failing.length > 0;
  return { kind: isMarred ? "broke" : kind, account: parts.filter(Boolean).join("; "), job: facts };
}

function endingOf({ job, endCode, escape: last, severe, trouble }: ClReport): Outcome {
  if (trouble !== undefined || !severe) return { kind: "unknown", account: trouble ?? "its job log was not read" };
  if (last && NOT_STARTED.includes(last.id)) {
    return { kind: "unknown", account: `the command could not be started: ${describeMessage(last)}` };
  }
  const ended = endCode === undefined ? "the command ended" : `the job ${job} ended with end code ${endCode}`;
  if (endCode && !FAILING_END_CODES.includes(endCode)) {
    return { kind: "unknown", account: `${ended}: an operator or the system ended it` };
  }
  if (last) return { kind: "failure", account: `${ended} on ${describeMessage(last)}` };
  if (endCode) return { kind: "failure", account: ended };
  return { kind: "success", account: endCode === undefined ? `${ended} normally` : ended };
}

const countOf = (messages: CountedMessage[]): number => messages.reduce((sum, { count }) => sum + count, 0);

function listOf(messages: CountedMessage[]): string {
  const named = messages
    .slice(0, MAX_NAMED)
    .map((message) => `${message.count > 1 ? `${message.count} times ` : ""}${describeMessage(message)}`);
  return [...named, ...(messages.length > MAX_NAMED ? [`and ${countOf(messages.slice(MAX_NAMED))} more`] : [])].join(
    " ",
  );
}
