import { writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../../lib/errors.ts";
import { findPath } from "../../lib/files/find.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { fitsCommandLine, parameterFileText } from "../../lib/fme/command-line.ts";
import { combineSummaries, type FmeLogSummary, readFmeLog } from "../../lib/fme/log.ts";
import type { WorkspaceProgram } from "../../lib/scenario/model.ts";
import { readLines } from "../../lib/text/lines.ts";
import { findFme } from "../launch/find-fme.ts";
import { thisHost } from "../launch/find-program.ts";
import { launch } from "../launch/launch.ts";
import type { Visit } from "../visit.ts";
import { type ProcessContext, parameterArgs, type Ran } from "./kind.ts";

export async function findWorkspace(
  { workspace }: WorkspaceProgram,
  { job, folder, policy }: Visit,
): Promise<{ fme: string; file: string }> {
  const found = await findPath(diskTree, folder, workspace);
  if (found?.kind !== "file") {
    throw new InputError(`the workspace ${workspace} does not exist; a relative path starts at ${folder}`);
  }
  await policy.require("read", found.path);
  const fme = await findFme(thisHost, job.fme ? folder : process.cwd(), job.fme);
  await policy.require("programs", fme);
  return { fme, file: found.path };
}

export async function runWorkspace(program: WorkspaceProgram, context: ProcessContext): Promise<Ran> {
  const { scratch, consoleFile } = context;
  const { fme, file } = await findWorkspace(program, context);
  const logFile = path.join(scratch, "fme.log");
  let args = [file, ...parameterArgs(context.process.parameters), "-LOG_FILENAME", logFile];
  if (!fitsCommandLine(path, [fme, ...args])) {
    const parameterFile = path.join(scratch, "parameters.txt");
    await writeFile(parameterFile, parameterFileText(args), { mode: 0o600 });
    args = ["PARAMETER_FILE", parameterFile];
  }

  const ending = await launch(fme, args, context);
  if (ending.kind === "not-started") return { ending };
  const log = (await diskTree.stat(logFile))?.size ? logFile : undefined;
  return { ending, logFile: log, fme: await summarize(log, consoleFile) };
}

async function summarize(logFile: string | undefined, consoleFile: string): Promise<FmeLogSummary> {
  try {
    const log = logFile === undefined ? undefined : await readFmeLog(readLines(logFile));
    return combineSummaries(log, await readFmeLog(readLines(consoleFile)));
  } catch (error) {
    // With no outcome, the process cannot pass.
    return { firstError: `FME's output cannot be read: ${messageOf(error)}` };
  }
}
