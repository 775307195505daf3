import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../lib/errors.ts";
import { junitReport } from "../lib/reports/junit.ts";
import type { Objects } from "../lib/run/ports.ts";
import type { RunResult } from "../lib/run/result.ts";

/** Before anything runs: an earlier report must not be left to stand for this one. */
export async function clearJunit(file: string | undefined): Promise<void> {
  if (file === undefined) return;
  try {
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, "");
  } catch (error) {
    throw new InputError(`--junit ${file} cannot be written: ${messageOf(error)}`);
  }
}

export async function writeJunit(file: string | undefined, objects: Objects, results: RunResult[]): Promise<void> {
  if (file !== undefined) await writeFile(file, await junitReport(objects, results));
}
