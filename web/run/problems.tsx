import type { ComponentChildren, VNode } from "preact";
import { shownHooks } from "../../lib/reports/hooks.ts";
import type { CheckResult, ProcessResult, TestResult } from "../../lib/run/result.ts";
import type { Diagnostic, Place } from "../../lib/scenario/model.ts";
import { nameOf, viewOf } from "../checks/views.ts";
import { words } from "../language/words.ts";
import { LogExcerpt } from "../log/excerpt.tsx";
import { Some } from "../parts/paging.tsx";
import { Icon, isRed, type Tone } from "../parts/status.tsx";
import { useRun } from "./context.ts";
import { hookTitle } from "./hook-title.ts";
import { OutputFiles } from "./outputs.tsx";

type Item = ProcessResult | CheckResult;

/** A test's failures, errors, warnings and updated baselines, each with all that explains it. */
export function Problems({
  test,
}: {
  test: Pick<TestResult, "hooks" | "processes" | "checks"> & { id?: string };
}): VNode {
  const all: Item[] = [...shownHooks(test.hooks, hookTitle), ...test.processes, ...test.checks];
  const items = [...all.filter(isRed), ...all.filter((item) => !isRed(item) && (item.warnings || "updated" in item))];
  return (
    <Some of={items} step={10}>
      {(shown) => shown.map((item) => <Problem key={all.indexOf(item)} testId={test.id} item={item} />)}
    </Some>
  );
}

export function processName(process: ProcessResult): string {
  return process.label ?? process.id ?? process.title;
}

function Problem({ testId, item }: { testId?: string; item: Item }): VNode {
  const isProcess = "title" in item;
  const name = isProcess ? processName(item) : nameOf(item);
  const subject = isProcess ? item.title : viewOf(item).subject(item);
  return (
    <Card tone={isRed(item) ? item.status : "warning"} name={name} subject={subject} place={item}>
      {"updated" in item && <p class="message">{words.passedByUpdate}</p>}
      {item.message && <p class="message">{item.message}</p>}
      {item.warnings?.map((warning) => (
        <p key={warning} class="message">
          {isRed(item) && <Icon tone="warning" />} {warning}
        </p>
      ))}
      {!isProcess && (isRed(item) || item.updated) && <CheckDetail check={item} />}
      {!isProcess && item.outputs && <OutputFiles outputs={item.outputs} />}
      {isProcess && item.log && <LogExcerpt testId={testId} file={item.log} />}
    </Card>
  );
}

function CheckDetail({ check }: { check: CheckResult }): VNode {
  const { Detail } = viewOf(check);
  return <Detail check={check} />;
}

export function DiagnosticCard({ diagnostic }: { diagnostic: Diagnostic }): VNode {
  const { severity, message, suggestion, file, line, column } = diagnostic;
  return (
    <Card tone={severity} name={message} subject={`${file}:${line}:${column}`} place={diagnostic} pointsAtColumn>
      {suggestion && <p class="message">{suggestion}</p>}
    </Card>
  );
}

interface CardProps {
  tone: Tone;
  name: string;
  subject: string;
  place: Place;
  pointsAtColumn?: boolean;
  children: ComponentChildren;
}

function Card({ tone, name, subject, place, pointsAtColumn, children }: CardProps): VNode {
  const { to } = useRun();
  const { sourceLine, line, column, sourceColumn = 1 } = place;
  const at = pointsAtColumn ? Math.max(0, column - sourceColumn) : sourceLine.length;
  const [, word, rest] = /^(<?[^\s=>]*)(.*)$/s.exec(sourceLine.slice(at)) ?? [];
  return (
    <article class={`card problem ${tone}`}>
      <div class="title">
        <Icon tone={tone} />
        <h3>{name}</h3>
        {subject !== name && <span class="quiet">{subject}</span>}
      </div>
      {children}
      {sourceLine.trim() && (
        <p class="source-line">
          <a href={to({ view: "scenario", line: String(line) })}>{words.line(line)}</a>
          <code>
            {sourceLine.slice(0, at).trimStart()}
            {word && <mark>{word}</mark>}
            {rest}
          </code>
        </p>
      )}
    </article>
  );
}
