import type { Value } from "../../datasets/value.ts";
import { writeDetails } from "../../tables/details.ts";
import { MASK, MAX_SAMPLE_CHARACTERS, MAX_SAMPLES } from "../whole/job.ts";
import { figureIn } from "./equality.ts";
import { shapeOf } from "./geometry/figure.ts";
import { asWkt } from "./geometry/wkt.ts";
import type { CompareResult, Difference, FieldDifference, Shape } from "./model.ts";
import type { Mismatch } from "./pairing.ts";
import type { ComparedField, Plan } from "./plan.ts";
import type { Unsettled } from "./unsettled.ts";

type Kind = Difference["kind"];

export type Findings = Required<Pick<CompareResult, "fields" | "samples">> & { counts: Record<Kind, number> };

const kindOf = ({ observed, expected }: Mismatch): Kind => (observed ? (expected ? "changed" : "extra") : "missing");

/** Counts every mismatch, writes it to `file`, and keeps the first of each kind. */
export async function findingsOf(plan: Plan, batches: AsyncIterable<Mismatch[]>, file: string): Promise<Findings> {
  const { fields, columns } = plan;
  const counts = { changed: 0, missing: 0, extra: 0 };
  const first: Record<Kind, Difference[]> = { changed: [], missing: [], extra: [] };
  const byField = fields.map(({ name }) => ({ name, changed: 0 }));
  const names = fields.flatMap(({ name, isKey }) => (isKey ? [name] : [`${name} (expected)`, `${name} (observed)`]));

  async function* lines(): AsyncGenerator<Value[][]> {
    yield (["missing", "extra"] as const).flatMap((kind) =>
      columns[kind].map((name) => [`${kind} column`, name, null, null, ...names.map(() => null)]),
    );
    for await (const batch of batches) {
      for (const mismatch of batch) {
        const kind = kindOf(mismatch);
        if (counts[kind]++ < MAX_SAMPLES) first[kind].push(sampleOf(mismatch, fields));
        for (const at of mismatch.changed) (byField[at] as { changed: number }).changed++;
      }
      yield batch.map((mismatch) => lineOf(mismatch, fields));
    }
  }
  await writeDetails(file, ["difference", "fields", "expected row", "observed row", ...names], lines());

  const kinds = Object.values(first);
  const inTurn = Array.from({ length: MAX_SAMPLES }, (_, at) => kinds.flatMap((samples) => samples[at] ?? []));
  const kept = new Set(inTurn.flat().slice(0, MAX_SAMPLES));
  const samples = kinds.flat().filter((sample) => kept.has(sample));
  return { counts, fields: byField.filter(({ changed }) => changed > 0), samples };
}

function shown(field: ComparedField, record: Unsettled, at: number): Value {
  if (field.isMasked) return MASK;
  const value = record.values[at] ?? null;
  return value !== null && field.as === "geometry" ? asWkt(value) : value;
}

function lineOf(mismatch: Mismatch, fields: ComparedField[]): Value[] {
  const { observed, expected, changed } = mismatch;
  return [
    kindOf(mismatch),
    changed.map((at) => fields[at]?.name).join(", ") || null,
    ...[expected, observed].map((record) => record?.row?.toString() ?? null),
    ...fields.flatMap((field, at) =>
      (field.isKey ? [observed ?? expected] : [expected, observed]).map((record) =>
        record ? shown(field, record, at) : null,
      ),
    ),
  ];
}

function sampleOf(mismatch: Mismatch, fields: ComparedField[]): Difference {
  const { observed, expected, changed } = mismatch;
  const kind = kindOf(mismatch);
  const key = fields.flatMap((field, at) =>
    field.isKey ? [{ name: field.name, value: cut(shown(field, (observed ?? expected) as Unsettled, at)) }] : [],
  );
  const differenceAt = (at: number): FieldDifference => {
    const field = fields[at] as ComparedField;
    const [wanted, seen] = [expected, observed].map((record) => record && shown(field, record, at));
    const from = wanted && seen ? startOfDifference(wanted, seen) : 0;
    const shapes =
      field.as === "geometry" && !field.isMasked ? { expected: drawn(wanted), observed: drawn(seen) } : undefined;
    return { name: field.name, expected: wanted && cut(wanted, from), observed: seen && cut(seen, from), shapes };
  };
  return {
    kind,
    key: key.length > 0 ? key : undefined,
    row: observed?.row,
    expectedRow: expected?.row,
    fields: (kind === "changed" ? changed : [...fields.keys()]).map(differenceAt),
  };
}

function drawn(wkt: Value | undefined): Shape | undefined {
  const figure = figureIn(wkt ?? null);
  return figure && shapeOf(figure);
}

/** Where to start two long values, so that what is kept of them shows a difference. */
function startOfDifference(one: string, other: string): number {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return at < MAX_SAMPLE_CHARACTERS - 1 ? 0 : at - MAX_SAMPLE_CHARACTERS / 10;
}

function cut(value: Value, from = 0): Value {
  if (value === null) return null;
  const rest = from > 0 ? `…${value.slice(from)}` : value;
  return rest.length > MAX_SAMPLE_CHARACTERS ? `${rest.slice(0, MAX_SAMPLE_CHARACTERS - 1)}…` : rest;
}
