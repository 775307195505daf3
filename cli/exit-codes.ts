import type { RunSummary } from "../lib/run/result.ts";

export const EXIT = { passed: 0, failed: 1, usage: 2, error: 3, interrupted: 130 } as const;

/** The worst of the runs decides. With no run, nothing was judged. */
export function exitCodeOf(runs: RunSummary[]): number {
  if (runs.some(({ status }) => status === "cancelled")) return EXIT.interrupted;
  if (runs.some(({ invalid }) => invalid)) return EXIT.usage;
  if (runs.length === 0 || runs.some(({ status }) => status !== "passed" && status !== "failed")) return EXIT.error;
  return runs.some(({ status }) => status === "failed") ? EXIT.failed : EXIT.passed;
}
