import type { Check, Source, Test } from "./model.ts";

/** The observed source first. */
export function sourcesOf(check: Check): Source[] {
  if (check.kind === "verify" || check.kind === "call") return [];
  return check.kind === "value" ? [check.source] : [check.source, ...check.others];
}

export function sourcesIn(tests: Test[]): Source[] {
  return tests.flatMap(({ checks }) => checks.flatMap(sourcesOf));
}

export function baselineOf(check: Check): string | undefined {
  return "baseline" in check ? check.baseline : undefined;
}
