import { InputError } from "../errors.ts";
import { type Decode, decoderOf } from "./codec/decode.ts";
import type { Dialect } from "./codec/dialect.ts";
import { shownBytes } from "./hex.ts";
import type { Field, Shape } from "./shape.ts";
import type { Storage } from "./storage.ts";

/** The offset of a field that a record does not have. */
export const ABSENT = -1;

/** Its message names the field, and leaves the record to the caller. */
export class InvalidData extends InputError {}

const KINDS: Partial<Record<Storage["kind"], string>> = {
  zoned: "a number of usage DISPLAY that fits",
  packed: "a packed decimal that fits",
  float: "a finite number for",
  edited: "a number edited by",
};

/** Looks at one record after another, all of one shape. */
export class RecordView {
  readonly shape: Shape;
  readonly dialect: Dialect;
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  length = 0;
  /** The start and end of each run of table entries that the record lacks, as if all tables were full. */
  readonly #gaps: number[] = [];
  readonly #decoders = new Map<Storage, Decode>();

  constructor(shape: Shape, dialect: Dialect) {
    this.shape = shape;
    this.dialect = dialect;
  }

  /** Reads the counts of its tables, and nothing else. */
  open(bytes: Buffer, start = 0, length = bytes.length): this {
    this.bytes = bytes;
    this.start = start;
    this.length = length;
    if (this.shape.tables.length > 0) this.#findGaps();
    return this;
  }

  #findGaps(): void {
    this.#gaps.length = 0;
    for (const { item, offset, counter } of this.shape.tables) {
      if (this.#isInGap(offset)) continue;
      const { min, max } = item.entry.occurs as { min: number; max: number };
      const count = this.value(counter);
      if (count === null) throw new InvalidData(`it ends after ${this.length} bytes, before ${counter.name}`);
      if (Number(count) < min || Number(count) > max) {
        throw this.fault(counter, `is ${count}, but ${item.entry.name ?? "its table"} occurs ${min} to ${max} times`);
      }
      if (Number(count) < max) this.#gaps.push(offset + Number(count) * item.size, offset + max * item.size);
    }
  }

  #isInGap(offset: number): boolean {
    const gaps = this.#gaps;
    for (let at = 0; at < gaps.length; at += 2) {
      if (offset >= (gaps[at] as number) && offset < (gaps[at + 1] as number)) return true;
    }
    return false;
  }

  /** Where an offset of the shape is in this record. */
  shifted(offset: number): number {
    const gaps = this.#gaps;
    let actual = offset;
    for (let at = 0; at < gaps.length && !this.shape.isPadded; at += 2) {
      if ((gaps[at + 1] as number) <= offset) actual -= (gaps[at + 1] as number) - (gaps[at] as number);
    }
    return actual;
  }

  /** From the record's start, or ABSENT. */
  offsetOf({ offset, storage }: Field): number {
    const actual = this.#gaps.length === 0 ? offset : this.#isInGap(offset) ? ABSENT : this.shifted(offset);
    return actual + storage.size > this.length ? ABSENT : actual;
  }

  bytesOf(field: Field): Buffer | null {
    const offset = this.offsetOf(field);
    return offset === ABSENT
      ? null
      : this.bytes.subarray(this.start + offset, this.start + offset + field.storage.size);
  }

  /** Null for a field that this record does not have. */
  value(field: Field): string | null {
    const value = this.#decode(field);
    if (value === undefined) throw this.invalid(field);
    return value;
  }

  /** Whether the field may be on the inactive side of a REDEFINES: some other side is valid throughout. */
  mayBeInactive({ overlays }: Field): boolean {
    return overlays.some(({ sides, own }, depth) => {
      const isValid = (other: Field): boolean => other.overlays.length > depth + 1 || this.#decode(other) !== undefined;
      return sides.some((side, index) => index !== own && side.every(isValid));
    });
  }

  invalid(field: Field): InvalidData {
    const kind = KINDS[field.storage.kind];
    const picture = field.trail.at(-1)?.entry.picture?.text;
    const wanted = kind ? `${kind} ${picture ? `PIC ${picture}` : "its usage"}` : `text in ${this.dialect.encoding}`;
    return this.fault(field, `is not ${wanted}`);
  }

  fault(field: Field, cause: string): InvalidData {
    const bytes = shownBytes(this.bytesOf(field) as Buffer);
    return new InvalidData(`field ${field.name} at offset ${this.offsetOf(field)}, ${bytes}, ${cause}`);
  }

  #decode(field: Field): string | null | undefined {
    const offset = this.offsetOf(field);
    if (offset === ABSENT) return null;
    const { storage } = field;
    if (!this.#decoders.has(storage)) this.#decoders.set(storage, decoderOf(storage, this.dialect));
    return (this.#decoders.get(storage) as Decode)(this.bytes, this.start + offset);
  }
}
