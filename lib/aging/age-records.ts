import { createReadStream } from "node:fs";
import { encodeValue } from "../cobol/codec/encode.ts";
import { RecordCutter } from "../cobol/framing.ts";
import { isNamedBy } from "../cobol/layout.ts";
import { ABSENT, InvalidData, RecordView } from "../cobol/record.ts";
import type { Field, Shape } from "../cobol/shape.ts";
import type { Storage } from "../cobol/storage.ts";
import { describe } from "../datasets/cobol/description.ts";
import { requireFit, typeOf } from "../datasets/cobol/records.ts";
import type { ReadOptions } from "../datasets/read-options.ts";
import { InputError } from "../errors.ts";
import type { FieldChange, Tally } from "./model.ts";

type Target = [Field, FieldChange];

/** Each piece of the file is changed where it lies, so framing and all other bytes stay. */
export async function* ageRecords(
  file: string,
  options: ReadOptions,
  changes: FieldChange[],
  tally: Tally,
): AsyncGenerator<Buffer> {
  const description = describe(options);
  const { types, dialect, framing, longest } = description;
  const views = types.map(({ shape }) => new RecordView(shape, dialect));
  const targets = types.map(({ shape }) => targetsIn(shape, changes));
  const unknown = changes.find((change) => !targets.flat().some((target) => target[1] === change));
  if (unknown) throw new InputError(`the copybook has no field ${unknown.field}`);
  const cutter = new RecordCutter(framing);

  const ageOne = (record: Buffer): void => {
    const isShort = framing.recfm === "lines" && record.length < longest;
    const whole = isShort ? Buffer.concat([record, Buffer.alloc(longest - record.length, dialect.blank)]) : record;
    const type = typeOf(types, whole, 0, whole.length);
    const view = (views[type] as RecordView).open(whole);
    requireFit(view, description);
    for (const [field, change] of targets[type] as Target[]) {
      const bytes = changedBytes(view, field, change);
      if (!bytes) continue;
      const fitted = bytes.copy(record, Math.min(record.length, view.offsetOf(field)));
      if (bytes.subarray(fitted).some((byte) => byte !== dialect.blank)) {
        throw new InvalidData(`field ${field.name} would not fit, since the line ends within it`);
      }
      tally.values++;
    }
  };

  let rest = Buffer.alloc(0);
  const agePiece = (more: Buffer, isLast: boolean): Buffer => {
    const piece = Buffer.concat([rest, more]);
    const { starts, lengths, used } = cutter.cut(piece, isLast);
    for (const [at, start] of starts.entries()) {
      tally.records++;
      try {
        ageOne(piece.subarray(start, start + (lengths[at] as number)));
      } catch (error) {
        throw error instanceof InvalidData ? new InputError(`record ${tally.records}: ${error.message}`) : error;
      }
    }
    rest = piece.subarray(used);
    return piece.subarray(0, used);
  };
  for await (const bytes of createReadStream(file)) yield agePiece(bytes, false);
  yield agePiece(Buffer.alloc(0), true);
}

function targetsIn(shape: Shape, changes: FieldChange[]): Target[] {
  const targets = changes.flatMap((change) => fieldsNamed(shape, change.field).map((field): Target => [field, change]));
  const ordered = targets.map(([field]) => field).sort((one, other) => one.offset - other.offset);
  for (const [index, field] of ordered.entries()) {
    const next = ordered[index + 1];
    if (next && next.offset < field.offset + field.storage.size) {
      throw new InputError(`the fields ${field.name} and ${next.name} share bytes, which can change only once`);
    }
    if (shape.tables.some(({ counter }) => counter === field)) {
      throw new InputError(`the field ${field.name} counts a table's entries, and cannot change`);
    }
  }
  return targets;
}

/** A name without subscripts means every entry. A group of characters and digits is taken as one text. */
function fieldsNamed({ fields }: Shape, written: string): Field[] {
  const name = written.toUpperCase();
  const exact = fields.filter((field) => field.name === name || field.aliases.includes(name));
  if (exact.length > 0) return exact;
  const found = new Map<string, Field>();
  const items = new Set<unknown>();
  for (const field of fields) {
    const entries = field.trail.map(({ entry }) => entry);
    const depth = entries.findIndex((_, at) => isNamedBy(entries.slice(0, at + 1), name.split(".")));
    const item = field.trail[depth];
    if (!item) continue;
    if (items.add(item).size > 1) throw new InputError(`${written} could be several fields. Write GROUP.${written}`);
    if (!item.storage && !["text", "zoned", "edited"].includes(field.storage.kind)) {
      throw new InputError(`the group ${written} holds ${field.name}, which is not made of characters`);
    }
    const subscripts = field.subscripts.slice(0, entries.slice(0, depth + 1).filter(({ occurs }) => occurs).length);
    const offset = field.offset - (field.trail.at(-1)?.offset ?? 0) + item.offset;
    const group = { ...field, name, offset, storage: { kind: "text", size: item.size } as Storage };
    if (!found.has(subscripts.join())) found.set(subscripts.join(), item.storage ? field : group);
  }
  return [...found.values()];
}

function changedBytes(view: RecordView, field: Field, { change, width = 0 }: FieldChange): Buffer | undefined {
  if (view.offsetOf(field) === ABSENT) return undefined;
  const { dialect } = view;
  const { storage } = field;
  const held = view.bytesOf(field) as Buffer;
  const isUnset = [dialect.blank, 0, 0xff].some((filler) => held.every((byte) => byte === filler));
  if (isUnset && storage.kind !== "binary") return undefined;
  const stored = view.value(field) as string;
  const isNumber = "digits" in storage;
  try {
    if (storage.kind === "float" || storage.kind === "pointer") throw new InputError("is neither text nor decimal");
    const value = isNumber ? stored.padStart(width, "0") : stored;
    const changed = change(value);
    if (changed === value) return undefined;
    // A sign has several spellings, and the field keeps its own.
    const ways = [
      (text: string): Buffer => encodeValue(text, storage, dialect),
      (text: string): Buffer => encodeValue(text, storage, { ...dialect, signs: "ascii" }),
      (text: string): Buffer => encodeValue(text, { ...storage, isSigned: stored[0] === "-" } as Storage, dialect),
    ] as const;
    return (ways.find((way) => !isNumber || way(stored).equals(held)) ?? ways[0])(changed);
  } catch (error) {
    throw error instanceof InputError ? new InvalidData(`field ${field.name} ${error.message}`) : error;
  }
}
