import { copyFile, mkdir, open, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../lib/errors.ts";
import { findPath } from "../lib/files/find.ts";
import { hostPath } from "../lib/files/paths.ts";
import { diskTree } from "../lib/files/tree.ts";
import type { JobProcess, JobReport, ProcessReport } from "../lib/run/job.ts";
import { keys } from "../lib/run/keys.ts";
import { decodeText, evidentEncoding } from "../lib/text/decode.ts";
import { keepRemoteReport } from "./gateway.ts";
import type { Ran } from "./processes/kind.ts";
import { kindOf } from "./processes/kinds.ts";
import type { Visit } from "./visit.ts";

const TAIL_CHARACTERS = 2000;
const TAIL_BYTES = 4 * TAIL_CHARACTERS;

/** Runs the process, then does copylogto and uploads the log. */
export async function runProcess(process: JobProcess, visit: Visit): Promise<Pick<JobReport, "process" | "warnings">> {
  const { report, logFile, consoleFile } = await startAndWait(process, visit);
  if (report.remote) await keepRemoteReport(visit, report.remote);
  // Even the empty log of a process that did not start, or checks would read an earlier run's.
  if (process.copyLogTo) report.copyLogError = await copyLog(logFile, visit, process.copyLogTo);
  if (report.ending.kind === "not-started") return { process: report };

  const logKey = keys.log(visit.job.runId, visit.job.step);
  try {
    await visit.objects.upload(logFile, logKey);
  } catch (error) {
    return { process: report, warnings: [`the log could not be stored, and stays in ${logFile}: ${messageOf(error)}`] };
  }
  // On Windows, a background child may still hold the console.
  await Promise.allSettled([logFile, consoleFile].map((file) => rm(file, { force: true })));
  return { process: { ...report, logKey } };
}

export async function startAndWait(
  process: JobProcess,
  visit: Visit,
): Promise<{ report: ProcessReport; logFile: string; consoleFile: string }> {
  const consoleFile = path.join(visit.scratch, "console.log");
  await writeFile(consoleFile, "");
  const startedAt = new Date().toISOString();
  const began = performance.now();
  const { run } = kindOf(process.program);
  const { logFile = consoleFile, ...ran } = await run(process.program, { ...visit, process, consoleFile }).catch(
    notStarted,
  );
  const report: ProcessReport = {
    ...ran,
    startedAt,
    durationMs: Math.round(performance.now() - began),
    consoleTail: await tailOf(consoleFile),
  };
  return { report, logFile, consoleFile };
}

function notStarted(error: unknown): Ran {
  if (error instanceof InputError) return { ending: { kind: "not-started", message: error.message } };
  throw error;
}

export async function logTargetOf({ folder, policy }: Visit, written: string): Promise<string> {
  // An older copy in another letter case is replaced, so that no check finds it instead.
  const target = (await findPath(diskTree, folder, written))?.path ?? hostPath(path, folder, written);
  await policy.require("write", target);
  return target;
}

/** Gives the reason where it fails. */
async function copyLog(logFile: string, visit: Visit, written: string): Promise<string | undefined> {
  try {
    const target = await logTargetOf(visit, written);
    await mkdir(path.dirname(target), { recursive: true });
    await copyFile(logFile, target);
    return undefined;
  } catch (error) {
    return `the log could not be copied to ${written}: ${messageOf(error)}`;
  }
}

async function tailOf(file: string): Promise<string> {
  const handle = await open(file);
  try {
    const position = Math.max(0, (await handle.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, position);
    const bytes = buffer.subarray(0, bytesRead);
    // The cut may fall within a UTF-8 character.
    const start = position > 0 && !evidentEncoding(bytes) ? bytes.findIndex((byte) => byte >> 6 !== 0b10) : 0;
    return decodeText(bytes.subarray(start)).slice(-TAIL_CHARACTERS);
  } finally {
    await handle.close();
  }
}
