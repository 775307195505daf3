import { spellerOf } from "../../cobol/codec/decode.ts";
import type { Dialect } from "../../cobol/codec/dialect.ts";
import { INVALID, type Speller } from "../../cobol/codec/speller.ts";
import { ABSENT, type RecordView } from "../../cobol/record.ts";
import type { Field } from "../../cobol/shape.ts";
import type { Storage } from "../../cobol/storage.ts";

export const NULL = -1;

const HEX_DIGITS = Buffer.from("0123456789ABCDEF");
const [X, APOSTROPHE] = [0x78, 0x27];

export interface Column {
  field: Field;
  asBytes: boolean;
}

/** Spells the chosen fields of one record after another. */
export class Cells {
  readonly warnings: string[] = [];
  readonly #fields: Field[];
  readonly #spellers: Speller[];

  constructor(columns: Column[], dialect: Dialect) {
    const known = new Map<Storage, Speller>();
    this.#fields = columns.map(({ field }) => field);
    this.#spellers = columns.map(({ field: { storage }, asBytes }) => {
      if (asBytes) return (bytes, at, out, to) => spellBytes(bytes, at, storage.size, out, to);
      if (!known.has(storage)) known.set(storage, spellerOf(storage, dialect));
      return known.get(storage) as Speller;
    });
  }

  /** Gives where the value ends in `out`, or NULL. */
  spell(view: RecordView, number: number, column: number, out: Buffer, to: number): number {
    const field = this.#fields[column] as Field;
    const offset = view.offsetOf(field);
    if (offset === ABSENT) return NULL;
    const end = (this.#spellers[column] as Speller)(view.bytes, view.start + offset, out, to);
    if (end !== INVALID) return end;
    if (!view.mayBeInactive(field)) throw view.invalid(field);
    // A null would drop out of a sum unseen. The bytes are no number, and say what is there.
    if (this.warnings.length === 0) {
      this.warnings.push(
        `record ${number}: ${view.invalid(field).message}. ${MAY_BE_INACTIVE}, so such fields are given as bytes`,
      );
    }
    return spellBytes(view.bytes, view.start + offset, field.storage.size, out, to);
  }
}

export const MAY_BE_INACTIVE = "No recordtypes say which side of its REDEFINES is in use";

function spellBytes(bytes: Buffer, at: number, size: number, out: Buffer, to: number): number {
  let end = to;
  out[end++] = X;
  out[end++] = APOSTROPHE;
  for (let place = at; place < at + size; place++) {
    out[end++] = HEX_DIGITS[(bytes[place] as number) >> 4] as number;
    out[end++] = HEX_DIGITS[(bytes[place] as number) & 0x0f] as number;
  }
  out[end++] = APOSTROPHE;
  return end;
}
