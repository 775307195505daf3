import type { ComponentChildren, VNode } from "preact";
import type { TestResult } from "../../lib/run/result.ts";
import { nameOf } from "../checks/views.ts";
import { formatMs } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Some } from "../parts/paging.tsx";
import { Icon, type Tone } from "../parts/status.tsx";
import { useRun } from "./context.ts";
import { filtered } from "./filters.ts";
import { processName } from "./problems.tsx";
import { LoadTest } from "./test.tsx";

interface Period {
  startMs: number;
  durationMs: number;
}

interface Span extends Period {
  name: ComponentChildren;
  tone: Tone;
  kind: "test" | "process" | "wait" | "check";
}

type Timed = Pick<TestResult, "startedAt" | "durationMs">;

export function RunTimeline(): VNode {
  const { run, route, to } = useRun();
  const whole = covering([run, ...run.tests].flatMap(periodOf));
  return (
    <Chart whole={whole}>
      <Some of={filtered(run.tests, route.query)} step={20}>
        {(shown) =>
          shown.map((outline) => {
            const name = <a href={to({ test: outline.id })}>{outline.label ?? outline.id}</a>;
            const [period = { startMs: whole.startMs, durationMs: 0 }] = periodOf(outline);
            return (
              <div key={outline.index} class="lane">
                <Bar span={{ ...period, name, tone: outline.status, kind: "test" }} whole={whole} />
                <LoadTest outline={outline}>{(test) => <Bars spans={spansOf(test)} whole={whole} />}</LoadTest>
              </div>
            );
          })
        }
      </Some>
    </Chart>
  );
}

export function TestTimeline({ test }: { test: TestResult }): VNode | null {
  const spans = spansOf(test);
  if (spans.length === 0) return null;
  const whole = covering([...periodOf(test), ...spans]);
  return (
    <>
      <h3 class="group">{words.timeline}</h3>
      <Chart whole={whole}>
        <Bars spans={spans} whole={whole} />
      </Chart>
    </>
  );
}

/** What has started and has no duration is still going. */
function periodOf({ startedAt, durationMs }: Timed): Period[] {
  if (!startedAt) return [];
  const startMs = Date.parse(startedAt);
  return [{ startMs, durationMs: durationMs ?? Math.max(0, Date.now() - startMs) }];
}

function covering(periods: Period[]): Period {
  if (periods.length === 0) return { startMs: 0, durationMs: 1 };
  const startMs = periods.reduce((first, each) => Math.min(first, each.startMs), Infinity);
  const endMs = periods.reduce((last, each) => Math.max(last, each.startMs + each.durationMs), startMs + 1);
  return { startMs, durationMs: endMs - startMs };
}

/** A wait is drawn against its process, at the length that the scenario asks. */
function spansOf(test: TestResult): Span[] {
  const { processes, checks } = test;
  const wait = (name: string, startMs: number, durationMs: number): Span[] =>
    durationMs > 0 ? [{ name, startMs, durationMs, tone: "queued", kind: "wait" }] : [];
  const ofProcesses = processes.flatMap((process) =>
    periodOf({ durationMs: 0, ...process }).flatMap((period): Span[] => {
      const beforeMs = (process.waitBeforeSeconds ?? 0) * 1000;
      return [
        ...wait(words.waitBefore, period.startMs - beforeMs, beforeMs),
        { ...period, name: processName(process), tone: process.status, kind: "process" },
        ...wait(words.waitAfter, period.startMs + period.durationMs, (process.waitAfterSeconds ?? 0) * 1000),
      ];
    }),
  );
  const ofChecks = checks.flatMap((check) =>
    periodOf({ durationMs: 0, ...check }).map(
      (period): Span => ({ ...period, name: nameOf(check), tone: check.status, kind: "check" }),
    ),
  );
  return [...movedInto(test, ofProcesses), ...ofChecks];
}

/** Processes are timed by their host's clock, which may be wrong, and tests by Assay's. */
function movedInto(test: Timed, spans: Span[]): Span[] {
  const [room] = periodOf(test);
  if (!room) return spans;
  const taken = covering(spans);
  const latestMs = room.startMs + room.durationMs - taken.durationMs;
  const shiftMs = Math.max(room.startMs, Math.min(taken.startMs, latestMs)) - taken.startMs;
  return spans.map((span) => ({ ...span, startMs: span.startMs + shiftMs }));
}

function Chart({ whole, children }: { whole: Period; children: ComponentChildren }): VNode {
  return (
    <div class="card timeline">
      <div class="span axis" aria-hidden="true">
        <span />
        <span class="track">
          <span>0</span>
          <span>{formatMs(whole.durationMs / 2)}</span>
          <span>{formatMs(whole.durationMs)}</span>
        </span>
      </div>
      {children}
    </div>
  );
}

function Bars({ spans, whole }: { spans: Span[]; whole: Period }): VNode {
  return (
    <Some of={spans} step={30}>
      {(shown) => shown.map((span, index) => <Bar key={index} span={span} whole={whole} />)}
    </Some>
  );
}

function Bar({ span, whole }: { span: Span; whole: Period }): VNode {
  const share = (ms: number): string => `${(100 * ms) / whole.durationMs}%`;
  return (
    <div class={`span of-${span.kind}`}>
      <span class="title">
        <Icon tone={span.tone} isSilent={span.kind === "wait"} />
        <span title={typeof span.name === "string" ? span.name : undefined}>{span.name}</span>
      </span>
      <span class="track">
        {span.tone !== "skipped" && (
          <span
            class={`bar ${span.tone}`}
            style={{ left: share(span.startMs - whole.startMs), width: share(span.durationMs) }}
          />
        )}
      </span>
      <small>{span.tone === "skipped" ? words.status.skipped : formatMs(span.durationMs)}</small>
    </div>
  );
}
