import type { VNode } from "preact";
import type { CallFacts, FieldFacts, Side } from "../../lib/components/model.ts";
import { Visible } from "../checks/visible.tsx";
import { words } from "../language/words.ts";
import { Some } from "../parts/paging.tsx";
import { Verdict } from "../parts/status.tsx";
import { Table } from "../parts/table.tsx";

const FIRST_ROWS = 50;

/** Failed fields that would lie beyond the first rows are brought to the top. */
export function CallFields({ call, failed }: { call: CallFacts; failed: Set<string> }): VNode | null {
  if (call.fields.length === 0) return null;
  const buried = new Set(call.fields.slice(FIRST_ROWS).filter(({ name }) => failed.has(name)));
  return (
    <>
      <Some of={[...buried, ...call.fields.filter((field) => !buried.has(field))]} step={FIRST_ROWS}>
        {(shown) => (
          <Table kind="call" columns={[words.call.field, words.call.in, words.call.out]}>
            {shown.map((field) => (
              <tr key={field.name}>
                <th scope="row">
                  {field.name} {failed.has(field.name) && <Verdict tone="failed" />}
                </th>
                <Cell field={field} side="in" />
                <Cell field={field} side="out" />
              </tr>
            ))}
          </Table>
        )}
      </Some>
      {call.omitted && <p class="quiet">{words.call.omitted(call.omitted)}</p>}
    </>
  );
}

function Cell({ field, side }: { field: FieldFacts; side: Side }): VNode {
  const value = field[side];
  return (
    <td>
      {typeof value === "string" ? (
        <Visible text={value} />
      ) : (
        <i class="quiet">{value === null ? words.nullValue : words.call.none}</i>
      )}
      {field.cut?.includes(side) && "…"}
      {field.invalid?.includes(side) && <i class="quiet"> {words.call.invalid}</i>}
    </td>
  );
}
