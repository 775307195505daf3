import { Fragment, type VNode } from "preact";
import type { CompareResult, Difference } from "../../lib/checks/compare/model.ts";
import { namesIn } from "../../lib/reports/cells.ts";
import { differencesIn } from "../../lib/reports/wording.ts";
import { formatCount } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Facts } from "../parts/facts.tsx";
import { Cell, fieldNames, Records } from "./cells.tsx";
import { Drawing } from "./drawing.tsx";
import type { CheckView } from "./views.ts";
import { Visible } from "./visible.tsx";
import { Counted, Counts, FullList, KindOf, SameAs } from "./whole.tsx";

export const compareView: CheckView<CompareResult> = {
  subject: ({ source }) => source,
  Expected: SameAs,
  Observed: Counted,
  Detail,
};

function Detail({ check }: { check: CompareResult }): VNode | null {
  const { counts, against, fields = [], columns, keys, samples = [] } = check;
  if (!counts) return null;
  const changed = samples.filter(({ kind }) => kind === "changed");
  const unpaired = samples.filter(({ kind }) => kind !== "changed");
  return (
    <>
      <Counts counts={counts} unit="record" />
      <Facts
        of={[
          [words.comparedWith, against],
          [words.missingColumns, names(columns?.missing.map((name) => ({ name })))],
          [words.extraColumns, names(columns?.extra.map((name) => ({ name })))],
          [words.changedFields, names(fields)],
          [words.duplicateKeys, formatCount(keys?.duplicate || undefined)],
          [words.nullKeys, formatCount(keys?.null || undefined)],
        ]}
      />
      {changed.length > 0 && <Changed samples={changed} />}
      {unpaired.length > 0 && <Unpaired samples={unpaired} />}
      <FullList check={check} shown={samples.length} total={differencesIn(counts)} />
    </>
  );
}

function names(fields: { name: string; changed?: number }[] = []): VNode | undefined {
  if (fields.length === 0) return undefined;
  return (
    <ul class="names">
      {fields.map(({ name, changed }) => (
        <li key={name}>
          <Visible text={name} /> {changed !== undefined && <b>{formatCount(changed)}</b>}
        </li>
      ))}
    </ul>
  );
}

const keyNames = (samples: Difference[]): string[] => namesIn(samples.map(({ key = [] }) => key));
const hasRows = (samples: Difference[]): boolean => samples.some(({ row, expectedRow }) => row ?? expectedRow);

function identityColumns(samples: Difference[]): (string | VNode)[] {
  return [words.record, ...(hasRows(samples) ? [words.row] : []), ...fieldNames(keyNames(samples))];
}

function Identity({ sample, among, span }: { sample: Difference; among: Difference[]; span?: number }): VNode {
  return (
    <>
      <th scope="row" rowSpan={span}>
        <KindOf kind={sample.kind} />
      </th>
      {hasRows(among) && (
        <td class="row" rowSpan={span}>
          {formatCount(sample.row ?? sample.expectedRow)}
        </td>
      )}
      {keyNames(among).map((name) => (
        <td key={name} rowSpan={span}>
          <Cell value={sample.key?.find((each) => each.name === name)?.value} />
        </td>
      ))}
    </>
  );
}

function Changed({ samples }: { samples: Difference[] }): VNode {
  return (
    <Records
      kind="changes"
      label={words.changedRecords}
      columns={[...identityColumns(samples), words.field, words.expected, words.observed]}
    >
      {samples.map((sample) => {
        const span = sample.fields.length + sample.fields.filter(({ shapes }) => shapes).length;
        return sample.fields.map(({ name, expected, observed, shapes }, index) => (
          <Fragment key={name}>
            <tr>
              {index === 0 && <Identity sample={sample} among={samples} span={span} />}
              <td rowSpan={shapes ? 2 : undefined}>{fieldNames([name])}</td>
              <td class="expected">
                <Cell value={expected} against={observed} isWrong />
              </td>
              <td class="observed">
                <Cell value={observed} against={expected} isWrong />
              </td>
            </tr>
            {shapes && (
              <tr class="drawn">
                <td colSpan={2}>
                  <Drawing shapes={shapes} />
                </td>
              </tr>
            )}
          </Fragment>
        ));
      })}
    </Records>
  );
}

function Unpaired({ samples }: { samples: Difference[] }): VNode {
  const inKey = keyNames(samples);
  const others = namesIn(samples.map(({ fields }) => fields)).filter((name) => !inKey.includes(name));
  return (
    <Records label={words.unpairedRecords} columns={[...identityColumns(samples), ...fieldNames(others)]}>
      {samples.map((sample, index) => {
        const side = sample.kind === "missing" ? "expected" : "observed";
        return (
          <tr key={index}>
            <Identity sample={sample} among={samples} />
            {others.map((name) => (
              <td key={name}>
                <Cell value={sample.fields.find((field) => field.name === name)?.[side]} />
              </td>
            ))}
          </tr>
        );
      })}
    </Records>
  );
}
