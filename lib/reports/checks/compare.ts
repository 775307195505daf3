import type { CompareResult, Difference } from "../../checks/compare/model.ts";
import { cell, leftOut, MAX_ROWS, markedCell, namesIn, table } from "../cells.ts";
import { drawing } from "../drawing.ts";
import { comparisonOf, differencesIn } from "../wording.ts";
import type { Lines } from "./kinds.ts";

const MAX_DRAWINGS = 2;
const MAX_FIELDS = 8;
const MAX_NAMES = 20;

/** Duplicate and null keys are told by the check's warnings. */
export function compareLines(check: CompareResult): Lines {
  const { counts, fields = [], columns, samples = [], message } = check;
  if (!counts) return [message];
  const changed = samples.filter(({ kind }) => kind === "changed").slice(0, MAX_ROWS);
  const unpaired = ["missing", "extra"].flatMap((kind) =>
    samples.filter((sample) => sample.kind === kind).slice(0, MAX_ROWS / 2),
  );
  const byField = fields.map(({ name, changed }) => `${cell(name)} (${changed})`);
  return [
    ...comparisonOf(check, "record"),
    listed("missing columns", columns?.missing.map(cell)),
    listed("extra columns", columns?.extra.map(cell)),
    listed("changed fields", byField),
    ...(changed.length > 0 ? ["", ...changedTable(changed)] : []),
    ...(unpaired.length > 0 ? ["", ...unpairedTable(unpaired)] : []),
    ...leftOut(differencesIn(counts) - changed.length - unpaired.length, "difference"),
    ...changed.flatMap(drawingsOf).slice(0, MAX_DRAWINGS).flat(),
  ];
}

function listed(what: string, names: string[] = []): string | undefined {
  if (names.length === 0) return undefined;
  return `${what}: ${[...names.slice(0, MAX_NAMES), ...leftOut(names.length - MAX_NAMES, "field")].join(", ")}`;
}

/** The columns that tell which record a sample is: its key, or else its row. */
function identity(samples: Difference[]): { head: string[]; of(sample: Difference): string[] } {
  const names = namesIn(samples.map(({ key = [] }) => key));
  if (names.length === 0) return { head: ["row"], of: ({ row, expectedRow }) => [String(row ?? expectedRow ?? "")] };
  return {
    head: names.map(cell),
    of: ({ key }) => names.map((name) => cell(key?.find((each) => each.name === name)?.value)),
  };
}

function changedTable(samples: Difference[]): string[] {
  const { head, of } = identity(samples);
  const blank = ["", ...head.map(() => "")];
  const body = samples.flatMap((sample) => [
    ...sample.fields
      .slice(0, MAX_FIELDS)
      .map(({ name, expected, observed }, index) => [
        ...(index === 0 ? ["changed", ...of(sample)] : blank),
        cell(name),
        markedCell(expected, observed),
        markedCell(observed, expected),
      ]),
    ...leftOut(sample.fields.length - MAX_FIELDS, "field").map((more) => [...blank, more]),
  ]);
  return table(["record", ...head, "field", "expected", "observed"], body);
}

function unpairedTable(samples: Difference[]): string[] {
  const { head, of } = identity(samples);
  const inKey = namesIn(samples.map(({ key = [] }) => key));
  const names = namesIn(samples.map(({ fields }) => fields)).filter((name) => !inKey.includes(name));
  const body = samples.map((sample) => {
    const side = sample.kind === "missing" ? "expected" : "observed";
    const values = names.map((name) => cell(sample.fields.find((field) => field.name === name)?.[side]));
    return [sample.kind, ...of(sample), ...values];
  });
  return table(["record", ...head, ...names.map(cell)], body, head.length + 2);
}

function drawingsOf(sample: Difference): string[][] {
  const { head, of } = identity([sample]);
  const record = of(sample).map((value, index) => `${head[index]} ${value}`);
  return sample.fields.flatMap(({ name, shapes }) => {
    const lines = shapes ? drawing(shapes) : [];
    return lines.length > 0 ? [["", `${cell(name)} of ${record.join(", ")}:`, ...lines]] : [];
  });
}
