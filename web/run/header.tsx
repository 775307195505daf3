import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { keys } from "../../lib/run/keys.ts";
import { type Counts, countsOf, isFinished, type RunSummary, type Status } from "../../lib/run/result.ts";
import { useSource } from "../data/source.ts";
import { formatMs, formatTime, formatTrigger, shortName } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Download } from "../parts/download.tsx";
import { Facts } from "../parts/facts.tsx";
import { Load } from "../parts/load.tsx";
import { Notice } from "../parts/notice.tsx";
import { Tally, Verdict } from "../parts/status.tsx";
import { Strip } from "../parts/strip.tsx";
import { href, useTitle } from "../route.ts";
import { useRun } from "./context.ts";

const NEIGHBOURS = 30;
const STRIP_LENGTH = 12;

export function RunHeader(): VNode {
  const { run } = useRun();
  const source = useSource();
  const { project, scenario, scenarioId, tests } = run;
  useTitle(`${words.status[run.status]}: ${project ?? shortName(scenario)}`);
  const sum = (status: Status): number => tests.reduce((total, { checks }) => total + checks[status], 0);
  const checks: Counts = { passed: sum("passed"), failed: sum("failed"), error: sum("error"), skipped: sum("skipped") };
  const warnings =
    tests.reduce((total, test) => total + test.warnings, 0) +
    (run.diagnostics ?? []).filter(({ severity }) => severity === "warning").length;
  const updated = tests.reduce((total, test) => total + (test.updated ?? 0), 0);
  const link = (text: string, to: string): VNode => (source.onlyRun ? <span>{text}</span> : <a href={to}>{text}</a>);
  return (
    <div class="run-header">
      <div class="heading">
        <span class="headline" role="status">
          <Verdict tone={run.status} />
        </span>
        <h1 title={scenario}>
          {project && link(project, href("/runs", { project }))}
          {link(shortName(scenario), href("/runs", { scenario: scenarioId }))}
        </h1>
        <div class="actions">
          {!source.onlyRun && (
            <Load
              name={scenarioId}
              version={run.status}
              from={() => source.runs({ scenario: scenarioId, limit: String(NEIGHBOURS) })}
            >
              {({ items }) => <Neighbours id={run.id} runs={items} />}
            </Load>
          )}
          {isFinished(run) && <Download runId={run.id} file={keys.result(run.id)} text="JSON" />}
        </div>
      </div>
      {run.description && <p class="description">{run.description}</p>}
      <Facts
        of={[
          [words.tests, tests.length > 0 && <Tally key="tests" counts={countsOf(tests)} warnings={warnings} />],
          [words.checks, Object.values(checks).some(Boolean) && <Tally key="checks" counts={checks} />],
          [words.started, formatTime(run.startedAt ?? run.createdAt)],
          [words.duration, formatMs(run.durationMs)],
          [words.startedBy, formatTrigger(run.trigger)],
        ]}
      />
      {!isFinished(run) && <Notice tone={run.status}>{run.activity ?? words.status[run.status]}</Notice>}
      {updated > 0 && <Notice tone="warning">{words.updatedCount(updated)}</Notice>}
      {run.recovered && <Notice tone="warning">{words.protection.recovered(run.recovered.join(", "))}</Notice>}
      {run.message && <Notice tone={run.status === "passed" ? "warning" : run.status}>{run.message}</Notice>}
    </div>
  );
}

function Neighbours({ id, runs }: { id: string; runs: RunSummary[] }): VNode | null {
  const others = runs.filter((run) => run.id !== id);
  const [chosen, choose] = useState<string>();
  const other = chosen ?? (others.find((run) => run.id < id) ?? others.at(-1))?.id;
  if (!other) return null;
  const outcomes = runs.slice(0, STRIP_LENGTH).map((run) => ({ ...run, at: run.createdAt, href: `#/runs/${run.id}` }));
  return (
    <>
      <Strip outcomes={outcomes} current={id} />
      <span class="joined">
        <a class="button" href={`#/runs/${id}/compare/${other}`}>
          {words.compare}
        </a>
        <select aria-label={words.compareWith} value={other} onChange={(event) => choose(event.currentTarget.value)}>
          {others.map((run) => (
            <option key={run.id} value={run.id}>
              {formatTime(run.createdAt)} · {words.status[run.status]}
            </option>
          ))}
        </select>
      </span>
    </>
  );
}
