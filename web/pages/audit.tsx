import type { VNode } from "preact";
import type { AuditEntry } from "../../lib/audit/model.ts";
import { useSource } from "../data/source.ts";
import { formatTime, shortName } from "../language/format.ts";
import { words } from "../language/words.ts";
import { IDLE_MS, Load } from "../parts/load.tsx";
import { Pager } from "../parts/paging.tsx";
import { Table } from "../parts/table.tsx";
import { href, type Route, useTitle } from "../route.ts";

export function AuditPage({ route }: { route: Route }): VNode {
  const source = useSource();
  const { scenario, after, limit } = route.query;
  const query = { scenario, after, limit };
  useTitle(words.audit);
  return (
    <Load name={JSON.stringify(query)} from={() => source.audit(query)} againInMs={() => IDLE_MS}>
      {({ items, next }) => (
        <>
          <div class="heading">
            <h1>{[words.audit, scenario && items[0] && shortName(items[0].scenario)].filter(Boolean).join(" · ")}</h1>
          </div>
          {items.length > 0 ? (
            <Table kind="card audit" columns={[words.when, words.action, words.scenario, words.whoOrWhat]}>
              {items.map((entry, index) => (
                <Row key={index} entry={entry} />
              ))}
            </Table>
          ) : (
            <p class="card blank">{words.noEntries}</p>
          )}
          <Pager route={route} name="after" next={next} />
        </>
      )}
    </Load>
  );
}

function Row({ entry }: { entry: AuditEntry }): VNode {
  const { at, action, scenario, scenarioId, kind, by, detail, runId } = entry;
  return (
    <tr>
      <td>{formatTime(at)}</td>
      <td>{runId ? <a href={`#/runs/${runId}`}>{words.audited[action]}</a> : words.audited[action]}</td>
      <td>
        <a href={href("/audit", { scenario: scenarioId })} title={scenario}>
          {shortName(scenario)}
        </a>
      </td>
      <td class="quiet">{[kind && words.trigger[kind], by, detail].filter(Boolean).join(" · ")}</td>
    </tr>
  );
}
