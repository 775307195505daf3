import { RunCalls } from "../components/run.ts";
import { recordProtection } from "../protection/pending.ts";
import type { Process } from "../scenario/model.ts";
import { noteUnclosed } from "./closing.ts";
import type { Engine } from "./engine.ts";
import { recordHook, turnAt } from "./hook-outcome.ts";
import type { JobReport } from "./job.ts";
import { judgeProcess } from "./judge-process.ts";
import { keys } from "./keys.ts";
import { itemAt, NO_TEST, type Plan, stepAt } from "./plan.ts";
import type { ProcessResult, TestResult } from "./result.ts";
import { endEarly, type SentJob } from "./run-records.ts";
import { record } from "./steps/cursor.ts";
import { updateTest } from "./test-results.ts";

/** Stands in for the report that a host never gave. */
export function missingReport(job: SentJob, message: string): JobReport {
  return {
    formatVersion: 1,
    hostName: job.host.id,
    startedMs: job.sentMs,
    fault: { kind: "host", message },
    collected: [],
  };
}

/**
 * Stores a job's verdict. A fault ends the run, since what the host's files hold is then unknown.
 * A test that `isCutShort` is left open, to be closed with the run's reason.
 */
export async function recordJob(
  engine: Engine,
  runId: string,
  plan: Plan,
  index: number,
  report: JobReport,
  isCutShort = false,
): Promise<void> {
  const step = stepAt(plan, index, "job");
  await recordProtection(engine, runId, plan, index, report);
  const { refusal, ...ofCall } = await new RunCalls(engine, runId, plan).account(index, report);
  const judge = (process: Process, before: ProcessResult): ProcessResult => {
    const judged = report.process
      ? {
          ...before,
          message: undefined,
          ...measuresOf(report, keys.log(runId, index)),
          ...ofCall,
          ...judgeProcess(process, report.process),
        }
      : { ...before, ...(refusal && { status: "error" as const, message: refusal }) };
    return withJobNotes(judged, report);
  };
  const ofProcess = (test: TestResult): TestResult => {
    if (step.process === undefined) return withChanges(test, report);
    const process = itemAt(itemAt(plan.tests, step.test).processes, step.process);
    return {
      ...test,
      processes: test.processes.with(step.process, judge(process, itemAt(test.processes, step.process))),
    };
  };
  const fault =
    report.fault?.message ??
    (step.work.process && !report.process && !refusal ? "The host reported no process" : undefined);
  if (fault !== undefined) {
    await endEarly(engine.records, runId, { status: "error", message: fault });
    if (step.closing) await noteUnclosed(engine, runId, index, fault);
  }
  const change =
    step.hook === undefined
      ? ofProcess
      : await recordHook(engine, runId, plan, index, (before) => judge(turnAt(plan, step).hook, before));
  if (fault === undefined && !isCutShort) return record(engine, { runId, step: index }, plan, change);
  if (step.test !== NO_TEST) await updateTest(engine, runId, plan, step.test, change);
}

/** The log's key is ours, so that a host cannot point a report at another object. */
function measuresOf({ hostName, process }: JobReport, logKey: string): Partial<ProcessResult> {
  return {
    host: hostName,
    startedAt: process?.startedAt,
    exitCode: process?.ending.kind === "exited" ? process.ending.exitCode : undefined,
    durationMs: process?.durationMs,
    peakMemoryKb: process?.fme?.peakMemoryKb,
    fme: process?.fme,
    log: process?.logKey && logKey,
  };
}

/** A step that is repeated adds nothing twice. */
function withChanges(test: TestResult, { protection }: JobReport): TestResult {
  const known = new Set(test.changes?.map((each) => JSON.stringify(each)));
  const added = protection?.changes.filter((each) => !known.has(JSON.stringify(each))) ?? [];
  return added.length > 0 ? { ...test, changes: [...(test.changes ?? []), ...added] } : test;
}

function withJobNotes(process: ProcessResult, report: JobReport): ProcessResult {
  const warnings = [...new Set([...(process.warnings ?? []), ...(report.warnings ?? [])])];
  const noted = warnings.length > 0 ? { ...process, warnings } : process;
  return report.fault ? { ...noted, status: "error", message: report.fault.message } : noted;
}
