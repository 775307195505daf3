import type { VNode } from "preact";
import type { CompareResult } from "../../lib/checks/compare/model.ts";
import type { ReportResult } from "../../lib/checks/report/model.ts";
import type { CheckResult, DifferenceCounts } from "../../lib/run/result.ts";
import { useSource } from "../data/source.ts";
import { words } from "../language/words.ts";
import { Download } from "../parts/download.tsx";
import { useRun } from "../run/context.ts";

type Props = { check: CompareResult | ReportResult };
type Kind = keyof DifferenceCounts;

const KINDS: Kind[] = ["changed", "missing", "extra", "equal"];
const SIGNS = { changed: "~", missing: "−", extra: "+" };

export function SameAs({ check }: Props): VNode {
  return (
    <>
      <span class="quiet">{words.sameAs} </span>
      <code>{check.against}</code>
    </>
  );
}

export function Counted({ check: { counts, updated } }: Props): VNode {
  const present = KINDS.flatMap((kind) => (counts?.[kind] ? words.differences[kind](counts[kind]) : []));
  return (
    <>
      {updated && <span class="chip updated">{words.baselineUpdated}</span>}{" "}
      {counts ? present.join(", ") || words.empty : !updated && <i class="quiet">{words.notJudged}</i>}
    </>
  );
}

export function Counts({ counts, unit }: { counts: DifferenceCounts; unit: keyof typeof words.units }): VNode {
  return (
    <p class="counts">
      <b class="quiet">{words.units[unit]}</b>
      {KINDS.map((kind) => (
        <span key={kind} class={counts[kind] > 0 && kind !== "equal" ? "some" : "quiet"}>
          {words.differences[kind](counts[kind])}
        </span>
      ))}
    </p>
  );
}

export function KindOf({ kind }: { kind: keyof typeof SIGNS }): VNode {
  return (
    <span class={`chip kind ${kind}`}>
      <span aria-hidden="true">{SIGNS[kind]}</span> {words.difference[kind]}
    </span>
  );
}

/** How much of the list the page shows, and the way to all of it. */
export function FullList({ check, shown, total }: { check: CheckResult; shown: number; total: number }): VNode | null {
  const { run } = useRun();
  const source = useSource();
  const { details } = check;
  if (!details && shown >= total) return null;
  return (
    <p class="full-list">
      {details && !source.lacks?.(details) && <Download runId={run.id} file={details} text={words.fullList} />}
      {shown < total && <span class="quiet">{words.shownOf(shown, total)}</span>}
      {details && source.lacks?.(details) && (
        <span class="quiet">
          {words.listElsewhere} <code>{details}</code>
        </span>
      )}
    </p>
  );
}
