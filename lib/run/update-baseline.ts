import { realpath } from "node:fs/promises";
import path from "node:path";
import { messageOf } from "../errors.ts";
import { findPath } from "../files/find.ts";
import { hostPath } from "../files/paths.ts";
import { diskTree } from "../files/tree.ts";
import type { Objects } from "./ports.ts";
import type { CheckResult, TestResult } from "./result.ts";

/** Output is fit to be a baseline only where the test's processes went as expected. */
export function whyUnfit({ processes }: Pick<TestResult, "processes">): string | undefined {
  return processes.every(({ status }) => status === "passed") ? undefined : "a process of its test did not pass";
}

/** Gives the file that it wrote: the one that a run would read, in whatever letter case the scenario names it. */
export async function writeBaseline(
  objects: Objects,
  candidate: string,
  folder: string,
  baseline: string,
): Promise<string> {
  const existing = await findPath(diskTree, folder, baseline);
  const file = existing ? await realpath(existing.path) : hostPath(path, folder, baseline);
  await objects.download(candidate, file);
  return file;
}

/** Makes a check's candidate its baseline, and so makes the check pass. */
export async function updateBaseline(
  objects: Objects,
  folder: string,
  test: Pick<TestResult, "processes">,
  check: CheckResult,
): Promise<CheckResult> {
  const { baseline, candidate, message } = check;
  if (baseline === undefined || candidate === undefined) return check;
  const notUpdated = (reason: string): string =>
    [message, `The baseline was not updated: ${reason}`].filter(Boolean).join(". ");
  const unfit = whyUnfit(test);
  if (unfit) return { ...check, message: notUpdated(unfit) };
  try {
    await writeBaseline(objects, candidate, folder, baseline);
  } catch (error) {
    return { ...check, status: "error", message: notUpdated(messageOf(error)) };
  }
  return {
    ...check,
    status: "passed",
    updated: true,
    candidate: undefined,
    message: `The baseline ${baseline} was ${check.status === "error" ? "made" : "updated"}`,
  };
}
