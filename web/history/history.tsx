import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Page } from "../../lib/api/types.ts";
import type { HistoryPoint, TestOutline } from "../../lib/history/model.ts";
import { useSource } from "../data/source.ts";
import { formatKb, formatMs, formatTime } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Load } from "../parts/load.tsx";
import { Some } from "../parts/paging.tsx";
import { Change, Verdict } from "../parts/status.tsx";
import { Strip } from "../parts/strip.tsx";
import { Table } from "../parts/table.tsx";
import { href } from "../route.ts";
import { useRun } from "../run/context.ts";
import { Chart, type Series } from "./chart.tsx";

export function History({ test }: { test: TestOutline }): VNode {
  const { run } = useRun();
  const source = useSource();
  const [pages, setPages] = useState(1);
  const load = async (): Promise<Page<HistoryPoint>> => {
    let all = await source.history(run.scenarioId, test.id);
    for (let page = 1; page < pages && all.next; page++) {
      const { items, next } = await source.history(run.scenarioId, test.id, all.next);
      all = { items: [...all.items, ...items], next };
    }
    return all;
  };
  return (
    <>
      <h3 class="group">{words.history}</h3>
      <Load name={test.id} version={`${run.status} ${pages}`} from={load}>
        {({ items, next }) => (
          <div class="card history">
            <Points testId={test.id} points={items} />
            {next && (
              <button type="button" onClick={() => setPages(pages + 1)}>
                {words.olderRuns}
              </button>
            )}
          </div>
        )}
      </Load>
    </>
  );
}

function Points({ testId, points }: { testId: string; points: HistoryPoint[] }): VNode {
  const { run } = useRun();
  const { onlyRun } = useSource();
  const linkTo = (id: string): string | undefined => (onlyRun ? undefined : href(`/runs/${id}`, { test: testId }));
  const outcomes = points.map(({ runId, status, at }) => ({ id: runId, status, at, href: linkTo(runId) }));
  return (
    <>
      <Strip outcomes={outcomes} current={run.id} />
      {points.length < 2 && <p class="quiet">{words.noHistory}</p>}
      <Some of={seriesOf(points.toReversed())} step={12}>
        {(shown) => (
          <div class="charts">
            {shown.map((series, index) => (
              <Chart key={index} series={series} current={run.id} />
            ))}
          </div>
        )}
      </Some>
      <details>
        <summary>{words.asTable}</summary>
        <Table kind="points" columns={[words.started, words.outcome, words.duration, words.peakMemory]}>
          {points.map(({ runId, at, status, change, durationMs, peakMemoryKb }) => (
            <tr key={runId}>
              <td>{onlyRun ? formatTime(at) : <a href={linkTo(runId)}>{formatTime(at)}</a>}</td>
              <td>
                <Verdict tone={status} /> <Change change={change} />
              </td>
              <td>{formatMs(durationMs)}</td>
              <td>{formatKb(peakMemoryKb)}</td>
            </tr>
          ))}
        </Table>
      </details>
    </>
  );
}

function seriesOf(points: HistoryPoint[]): Series[] {
  const series = (
    name: string,
    read: (point: HistoryPoint) => string | number | undefined,
    format?: (value: number) => string,
  ): Series => ({
    name,
    samples: points.flatMap((point) => {
      const raw = read(point);
      const value = Number(raw);
      // The number only places the dot. What is written is the exact text.
      return Number.isFinite(value) ? [{ point, value, text: format?.(value) ?? String(raw) }] : [];
    }),
  });
  const names = new Set(points.toReversed().flatMap(({ values }) => Object.keys(values)));
  return [
    series(words.duration, (point) => point.durationMs, formatMs),
    series(words.peakMemory, (point) => point.peakMemoryKb, formatKb),
    ...[...names].map((name) => series(name, (point) => point.values[name])),
  ].filter(({ samples }) => samples.length > 1);
}
