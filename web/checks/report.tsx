import type { VNode } from "preact";
import type { ReportResult, SectionDifference } from "../../lib/checks/report/model.ts";
import { SIDES } from "../../lib/reports/shapes.ts";
import { differencesIn } from "../../lib/reports/wording.ts";
import { words } from "../language/words.ts";
import { Facts } from "../parts/facts.tsx";
import { Records } from "./cells.tsx";
import type { CheckView } from "./views.ts";
import { Visible } from "./visible.tsx";
import { Counted, Counts, FullList, KindOf, SameAs } from "./whole.tsx";

export const reportView: CheckView<ReportResult> = {
  subject: ({ source }) => source,
  Expected: SameAs,
  Observed: Counted,
  Detail,
};

function Detail({ check }: { check: ReportResult }): VNode | null {
  const { counts, against, samples = [] } = check;
  if (!counts) return null;
  return (
    <>
      <Counts counts={counts} unit={check.unit ?? "line"} />
      <Facts of={[[words.comparedWith, against]]} />
      {samples.length > 0 && (
        <Records label={words.differingLines} columns={[words.report, words.lineNumber, words.text]}>
          {samples.map((sample, index) => (
            <Section key={index} {...sample} />
          ))}
        </Records>
      )}
      <FullList check={check} shown={samples.length} total={differencesIn(counts)} />
    </>
  );
}

function Section({ kind, section, lines, moreLines }: SectionDifference): VNode {
  return (
    <>
      <tr class="section">
        <th scope="colgroup" colSpan={3}>
          <KindOf kind={kind} /> {section}
        </th>
      </tr>
      {lines.map((pair) =>
        SIDES.map((side) => {
          const [own, other] = [pair[side], pair[side === "expected" ? "observed" : "expected"]];
          return (
            own && (
              <tr key={side} class={`printed ${side}`}>
                <th scope="row">{words[side]}</th>
                <td class="row">{own.line}</td>
                <td>
                  <Visible text={own.text} against={other?.text} keepsLayout />
                </td>
              </tr>
            )
          );
        }),
      )}
      {moreLines ? (
        <tr>
          <td colSpan={3} class="quiet">
            {words.gap(moreLines)}
          </td>
        </tr>
      ) : null}
    </>
  );
}
