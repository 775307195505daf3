import type { VNode } from "preact";
import type { ValueCheckResult } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";
import { Versus } from "./versus.tsx";
import type { CheckView } from "./views.ts";
import { Visible } from "./visible.tsx";

type Props = { check: ValueCheckResult; other?: ValueCheckResult };

export const valueView: CheckView<ValueCheckResult> = { subject: ({ source }) => source, Expected, Observed, Detail };

/** Only an equality that did not hold has a part that differs. */
function isUnequal({ comparator, status, expected, observed }: ValueCheckResult): boolean {
  return comparator === "eq" && status === "failed" && expected !== observed;
}

function Expected({ check }: Props): VNode {
  const { comparator, expected, observed } = check;
  return (
    <>
      {comparator !== "eq" && <span class="quiet">{words.comparator[comparator]} </span>}
      {comparator !== "null" && comparator !== "notnull" && (
        <Visible text={expected} against={isUnequal(check) ? observed : undefined} />
      )}
    </>
  );
}

function Observed({ check, other }: Props): VNode {
  const { observed, expected } = check;
  if (observed === undefined) return <i class="quiet">{words.notObserved}</i>;
  if (observed === null) return <i class="quiet">{words.nullValue}</i>;
  return <Visible text={observed} against={other ? other.observed : isUnequal(check) ? expected : undefined} />;
}

function Detail({ check }: Props): VNode {
  return (
    <>
      <Versus expected={<Expected check={check} />} observed={<Observed check={check} />} />
      {check.reading && (
        <p class="quiet">
          {words.readAs} {check.reading}
        </p>
      )}
    </>
  );
}
