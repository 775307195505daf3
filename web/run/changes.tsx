import type { VNode } from "preact";
import type { ChangeSummary } from "../../lib/protection/model.ts";
import { words } from "../language/words.ts";
import { Notice } from "../parts/notice.tsx";
import { Table } from "../parts/table.tsx";

/** What a test did to the data that it protects. */
export function Changes({ changes = [] }: { changes?: ChangeSummary[] }): VNode {
  return (
    <>
      {changes.map((summary, index) => (
        <Summary key={index} {...summary} />
      ))}
    </>
  );
}

function Summary({ title, counts, samples, error }: ChangeSummary): VNode {
  const { heading, tally, first, unknown, columns, kinds } = words.protection;
  const total = counts ? counts.added + counts.changed + counts.deleted : 0;
  return (
    <>
      <h3 class="group">{heading(title)}</h3>
      {counts ? (
        <p class="quiet">
          {tally(counts)} {total > samples.length && first(samples.length)}
        </p>
      ) : (
        <Notice tone="warning">{unknown(error ?? "")}</Notice>
      )}
      {samples.length > 0 && (
        <Table kind="card checks" columns={columns}>
          {samples.map(({ change, name, fields }, index) => (
            <tr key={index}>
              <th scope="row">
                {name} <small>{kinds[change]}</small>
              </th>
              {(["before", "after"] as const).map((side) => (
                <td key={side}>
                  {change !== (side === "before" ? "added" : "deleted") &&
                    fields.map((field) => (
                      <div key={field.name}>
                        <span class="quiet">{field.name}</span> <code>{JSON.stringify(field[side])}</code>
                      </div>
                    ))}
                </td>
              ))}
            </tr>
          ))}
        </Table>
      )}
    </>
  );
}
