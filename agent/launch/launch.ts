import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { codeOf, InputError, messageOf } from "../../lib/errors.ts";
import { batchArguments, isBatchFile } from "../../lib/files/windows-command.ts";
import type { Ending } from "../../lib/run/job.ts";
import type { ProcessContext } from "../processes/kind.ts";
import { startGuard } from "./guard.ts";
import { killTree } from "./kill-tree.ts";

const onWindows = process.platform === "win32";

const START_FAILURES: Record<string, string> = {
  EACCES: "it is not executable; run chmod +x on it, or start it through its interpreter",
  ENOENT: "the interpreter on its first line does not exist, or that line ends as on Windows",
  E2BIG: "its arguments are too long",
  ENAMETOOLONG: "its arguments are too long",
};

/** Runs a program in the scenario's folder until it exits, or until the time limit or a stop kills its tree. */
export async function launch(file: string, args: string[], context: ProcessContext): Promise<Ending> {
  const { signal } = context;
  if (signal.aborted) return { kind: "stopped" };
  // In the name rather than the value, so that a run within a run carries both.
  const marker = `ASSAY_PROCESS_${randomBytes(8).toString("hex")}`;
  const guard = onWindows ? undefined : startGuard(marker);
  const finished = new AbortController();
  try {
    const child = await start(file, args, marker, context);
    guard?.watch(child.pid as number);
    const exited = once(child, "exit").then(([code, cause]) => endingOf(code, cause, onWindows));
    const interrupted = interruption(context, finished.signal);
    const ending = await Promise.race([exited, interrupted]);
    if (ending.kind === "timed-out" || ending.kind === "stopped") await killTree(child, marker);
    // On Windows, Ctrl-C may reach the program first.
    return signal.aborted ? { kind: "stopped" } : ending;
  } finally {
    finished.abort();
    guard?.release();
  }
}

async function start(file: string, args: string[], marker: string, context: ProcessContext): Promise<ChildProcess> {
  const isBatch = onWindows && isBatchFile(file);
  const command = isBatch ? (process.env.ComSpec ?? "cmd.exe") : file;
  const commandArgs = isBatch ? batchArguments(file, args) : args;
  // Not a pipe, which a background child would hold open.
  const output = openSync(context.consoleFile, "a");
  try {
    const child = spawn(command, commandArgs, {
      cwd: context.folder,
      env: { ...process.env, ...context.process.environment, PWD: context.folder, [marker]: "1" },
      stdio: ["ignore", output, output],
      detached: !onWindows,
      windowsHide: true,
      windowsVerbatimArguments: isBatch,
    });
    await once(child, "spawn");
    return child;
  } catch (error) {
    throw new InputError(`${file} could not be started: ${START_FAILURES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  } finally {
    closeSync(output);
  }
}

function interruption({ process: { timeoutSeconds }, signal }: ProcessContext, finished: AbortSignal): Promise<Ending> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve({ kind: "timed-out" }), timeoutSeconds * 1000);
    finished.addEventListener("abort", () => clearTimeout(timer));
    signal.addEventListener("abort", () => resolve({ kind: "stopped" }), { signal: finished });
    if (signal.aborted) resolve({ kind: "stopped" });
  });
}

export function endingOf(exitCode: number | null, signal: string | null, windows: boolean): Ending {
  if (exitCode === null) return { kind: "killed", cause: signal ?? "an unknown signal" };
  // Windows reports a crash as an exit code: an NTSTATUS error, a breakpoint, or an uncaught C++ or .NET exception.
  const status = (exitCode >>> 0).toString(16).toUpperCase();
  if (windows && /^(C[0-9A-F]{7}|80000003|E06D7363|E0434352)$/.test(status))
    return { kind: "killed", cause: `0x${status}` };
  return { kind: "exited", exitCode };
}
