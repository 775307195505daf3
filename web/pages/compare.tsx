import { Fragment, type VNode } from "preact";
import type { RunOutline, TestOutline } from "../../lib/history/model.ts";
import type { CheckResult, TestResult } from "../../lib/run/result.ts";
import { nameOf, viewOf } from "../checks/views.ts";
import { useSource } from "../data/source.ts";
import { formatKb, formatMs, formatTime, formatTrigger, shortName } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Load } from "../parts/load.tsx";
import { Some } from "../parts/paging.tsx";
import { Icon, Verdict } from "../parts/status.tsx";
import { Table } from "../parts/table.tsx";
import { changed, href, type Route, useTitle } from "../route.ts";

type Pair<T> = [T | undefined, T | undefined];

export function ComparePage({ route, ids }: { route: Route; ids: [string, string] }): VNode {
  const source = useSource();
  useTitle(words.comparison);
  return (
    <Load name={ids.join()} from={() => Promise.all(ids.toSorted().map((id) => source.outline(id)))}>
      {(runs) => <Comparison route={route} runs={runs} />}
    </Load>
  );
}

function Comparison({ route, runs }: { route: Route; runs: RunOutline[] }): VNode {
  const pairs = paired(runs[0]?.tests, runs[1]?.tests, ({ id }) => id);
  const changes = pairs.filter(([, pair]) => hasChanged(pair));
  const rows = [...changes, ...pairs.filter(([, pair]) => !hasChanged(pair))];
  const open = route.query.test ?? (changes[0] ?? rows[0])?.[1].find(Boolean)?.id;
  const heads = runs.map((run) => (
    <div key={run.id} class="side">
      <Verdict tone={run.status} /> <a href={`#/runs/${run.id}`}>{formatTime(run.createdAt)}</a>
      <p class="quiet">{[shortName(run.scenario), formatTrigger(run.trigger), formatMs(run.durationMs)].join(" · ")}</p>
    </div>
  ));
  return (
    <>
      <div class="heading">
        <h1>{words.comparison}</h1>
        <span class="quiet">{words.verdictsChanged(changes.length)}</span>
      </div>
      <Some of={rows} step={200} reach={rows.findIndex(([, pair]) => pair.find(Boolean)?.id === open)}>
        {(shown) => (
          <Table kind="card compare" columns={[words.test, ...heads]}>
            {shown.map(([key, pair]) => {
              const { id, label } = (pair[1] ?? pair[0]) as TestOutline;
              return (
                <Fragment key={key}>
                  <tr>
                    <th scope="row">
                      <a class="name" href={changed(route, { test: id })} aria-expanded={id === open}>
                        {label ?? id}
                      </a>{" "}
                      {hasChanged(pair) && <span class="chip flaky">{words.differs}</span>}
                    </th>
                    {runs.map((run, side) => (
                      <Side key={side} runId={run.id} test={pair[side]} />
                    ))}
                  </tr>
                  {id === open && <Checks runs={runs} pair={pair} />}
                </Fragment>
              );
            })}
          </Table>
        )}
      </Some>
    </>
  );
}

function Side({ runId, test }: { runId: string; test?: TestOutline }): VNode {
  if (!test) return <td class="quiet">{words.absent}</td>;
  return (
    <td>
      <a href={href(`/runs/${runId}`, { test: test.id })}>
        <Verdict tone={test.status} />
      </a>{" "}
      <span class="quiet">{[formatMs(test.durationMs), formatKb(test.peakMemoryKb)].filter(Boolean).join(" · ")}</span>
    </td>
  );
}

function Checks({ runs, pair }: { runs: RunOutline[]; pair: Pair<TestOutline> }): VNode {
  const source = useSource();
  const load = (): Promise<(TestResult | undefined)[]> =>
    Promise.all(runs.map((run, side) => pair[side] && source.test(run.id, pair[side].index)));
  return (
    <tr class="inner">
      <td colSpan={3}>
        <Load name="checks" from={load}>
          {([before, after]) => (
            <table>
              <tbody>
                {paired(before?.checks, after?.checks, (check) => check.id ?? nameOf(check)).map(([key, checks]) => (
                  <tr key={key}>
                    <th scope="row">{nameOf((checks[1] ?? checks[0]) as CheckResult)}</th>
                    <Observed check={checks[0]} other={checks[1]} />
                    <Observed check={checks[1]} other={checks[0]} />
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </Load>
      </td>
    </tr>
  );
}

function Observed({ check, other }: { check?: CheckResult; other?: CheckResult }): VNode {
  if (!check) return <td class="quiet">{words.absent}</td>;
  const view = viewOf(check);
  return (
    <td>
      <Icon tone={check.status} />{" "}
      <view.Observed check={check} other={other?.kind === check.kind ? other : undefined} />
    </td>
  );
}

function hasChanged([one, other]: Pair<TestOutline>): boolean {
  return one?.status !== other?.status;
}

/** Items of the same name pair in their order. */
function paired<T>(first: T[] | undefined, second: T[] | undefined, name: (item: T) => string): [string, Pair<T>][] {
  const pairs = new Map<string, Pair<T>>();
  for (const side of [1, 0] as const) {
    const seen = new Map<string, number>();
    for (const item of (side ? second : first) ?? []) {
      const nth = seen.get(name(item)) ?? 0;
      seen.set(name(item), nth + 1);
      const key = `${nth} ${name(item)}`;
      const pair = pairs.get(key) ?? [undefined, undefined];
      pair[side] = item;
      pairs.set(key, pair);
    }
  }
  return [...pairs];
}
