import type { VNode } from "preact";
import type { Page } from "../../lib/api/types.ts";
import { isFinished, type RunSummary } from "../../lib/run/result.ts";
import { useSource } from "../data/source.ts";
import { formatMs, formatTime, formatTrigger, shortName } from "../language/format.ts";
import { words } from "../language/words.ts";
import { IDLE_MS, LIVE_MS, Load } from "../parts/load.tsx";
import { Pager } from "../parts/paging.tsx";
import { Tally, Verdict } from "../parts/status.tsx";
import { Strip } from "../parts/strip.tsx";
import { Table } from "../parts/table.tsx";
import { type Route, useTitle } from "../route.ts";

export function RunsPage({ route }: { route: Route }): VNode {
  const source = useSource();
  const { scenario, project, after, limit = "25" } = route.query;
  const query = { scenario, project, after, limit };
  useTitle(project ?? words.runs);
  return (
    <Load name={JSON.stringify(query)} from={() => source.runs(query)} againInMs={paceOf}>
      {({ items, next }) => (
        <>
          <div class="heading">
            <h1>{(scenario && items[0] ? shortName(items[0].scenario) : project) ?? words.allRuns}</h1>
            {scenario && (
              <Strip outcomes={items.map((run) => ({ ...run, at: run.createdAt, href: `#/runs/${run.id}` }))} />
            )}
          </div>
          {items.length > 0 ? <RunList runs={items} /> : <p class="card blank">{words.noRuns}</p>}
          <Pager route={route} name="after" next={next} />
        </>
      )}
    </Load>
  );
}

export function paceOf({ items }: Page<RunSummary>): number {
  return items.every(isFinished) ? IDLE_MS : LIVE_MS;
}

export function RunList({ runs }: { runs: RunSummary[] }): VNode {
  const columns = [words.outcome, words.scenario, words.tests, words.started, words.duration, words.startedBy];
  return (
    <Table kind="card runs" columns={columns}>
      {runs.map((run) => (
        <tr key={run.id}>
          <td>
            <Verdict tone={run.status} />
          </td>
          <td>
            <a class="name" href={`#/runs/${run.id}`} title={run.scenario}>
              {shortName(run.scenario)}
            </a>{" "}
            <span class="quiet">{run.project}</span>
          </td>
          <td>
            {run.counts && <Tally counts={run.counts} />}
            <span class="quiet">{run.invalid ? words.invalid : run.activity}</span>
          </td>
          <td>{formatTime(run.createdAt)}</td>
          <td>{formatMs(run.durationMs)}</td>
          <td class="quiet">{formatTrigger(run.trigger)}</td>
        </tr>
      ))}
    </Table>
  );
}
