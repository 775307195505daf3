import type { VNode } from "preact";
import type { Counts, RunStatus, Status, TestResult } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";

export type Tone = Status | RunStatus | "warning";

const CIRCLE = "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1";

/** Each has a shape of its own, so that colour is never needed. */
const SHAPES: Record<Tone, { solid?: string; line: string }> = {
  passed: { solid: CIRCLE, line: "m5 8.2 2.1 2.1L11 6" },
  failed: { solid: "M4 1h8q3 0 3 3v8q0 3-3 3H4q-3 0-3-3V4q0-3 3-3", line: "m5.5 5.5 5 5m0-5-5 5" },
  error: { solid: "M8 0l8 8-8 8-8-8z", line: "M8 4.6v3.8m0 2.8v.1" },
  warning: { solid: "M8 .5 16 15H0z", line: "M8 6.2v3.4m0 2.7v.1" },
  skipped: { line: "m3 4 4 4-4 4m6-8 4 4-4 4" },
  cancelled: { line: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M4 12l8-8" },
  queued: { line: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2m0 3v3l2 1.5" },
  running: { line: "M8 2a6 6 0 1 1-6 6" },
};

export function Icon({ tone, isSilent }: { tone: Tone; isSilent?: boolean }): VNode {
  const { solid, line } = SHAPES[tone];
  return (
    <svg class={`icon ${tone}`} viewBox="0 0 16 16" role="img" aria-label={words.status[tone]} aria-hidden={isSilent}>
      {solid && <path class="solid" d={solid} />}
      <path d={line} />
    </svg>
  );
}

export function Verdict({ tone, text }: { tone: Tone; text?: string }): VNode {
  return (
    <span class={`verdict ${tone}`}>
      <Icon tone={tone} isSilent />
      {text ?? words.status[tone]}
    </span>
  );
}

export function Change({ change }: { change: TestResult["change"] }): VNode | null {
  return change ? (
    <span class={`chip ${change}`} title={words.changeMeaning[change]}>
      {words.change[change]}
    </span>
  ) : null;
}

export function Tally({ counts, warnings = 0 }: { counts: Counts; warnings?: number }): VNode {
  const all = { ...counts, warning: warnings };
  const present = (["failed", "error", "warning", "skipped", "passed"] as const).filter((tone) => all[tone] > 0);
  return (
    <span class="tally">
      {present.map((tone) => (
        <Verdict key={tone} tone={tone} text={words.counted[tone](all[tone])} />
      ))}
    </span>
  );
}

export function isRed({ status }: { status: Tone }): boolean {
  return status === "failed" || status === "error";
}
