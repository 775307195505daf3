import { allowedSeconds } from "./job.ts";
import { type Plan, type Step, stepAt } from "./plan.ts";
import type { Host } from "./ports.ts";
import { SILENCE_LIMIT_MS } from "./run-records.ts";

const MARGIN_SECONDS = 24 * 3600;

/** The longest that the run may need a host's folder after this job: until its next job there, or else its end. */
export function keepSecondsAfter(plan: Plan, index: number, hosts: Record<string, Host>): number {
  const later = plan.steps.slice(index + 1);
  // Checks read what was uploaded. During a wait or another host's job, a background program may be at work.
  if (later.every(({ kind }) => kind === "check")) return 0;
  const here = hosts[stepAt(plan, index, "job").pool]?.id;
  const next = later.findIndex((step) => step.kind === "job" && hosts[step.pool]?.id === here);
  return (next < 0 ? later : later.slice(0, next)).reduce((sum, step) => sum + longestSeconds(step), MARGIN_SECONDS);
}

function longestSeconds(step: Step): number {
  const own = step.kind === "wait" ? step.seconds : step.kind === "job" ? allowedSeconds(step.work) : 0;
  return own + (2 * SILENCE_LIMIT_MS) / 1000;
}
