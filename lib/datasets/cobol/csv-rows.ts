import { roomFor } from "../../cobol/codec/speller.ts";
import type { RecordView } from "../../cobol/record.ts";
import type { CsvRows } from "../dataset.ts";
import { type Cells, type Column, NULL } from "./cells.ts";

const [LF, CR, QUOTE, COMMA, ZERO] = [0x0a, 0x0d, 0x22, 0x2c, 0x30];
const MAX_NUMBER_DIGITS = 16;

/** Gathers records as numbered lines of CSV, without making a string of any value. */
export class CsvRowWriter {
  readonly #cells: Cells;
  readonly #isText: boolean[];
  readonly #lineRoom: number;
  /** The last row's number, in its last places. */
  readonly #number = Buffer.alloc(MAX_NUMBER_DIGITS, ZERO);
  #firstDigit = MAX_NUMBER_DIGITS - 1;
  #out = Buffer.allocUnsafe(0);
  #end = 0;
  #rows = { count: 0, longest: 0, hasLineEnds: false };

  constructor(cells: Cells, columns: Column[]) {
    this.#cells = cells;
    this.#isText = columns.map(({ field: { storage }, asBytes }) => !asBytes && !("digits" in storage));
    this.#lineRoom = columns.reduce((room, { field }) => room + roomFor(field.storage.size), MAX_NUMBER_DIGITS + 1);
  }

  add(view: RecordView, number: number): void {
    const start = this.#end;
    if (start + this.#lineRoom > this.#out.length) this.#out = Buffer.concat([this.#out], 2 * (start + this.#lineRoom));
    const out = this.#out;
    let end = this.#writeNumber(out, start);
    for (let column = 0; column < this.#isText.length; column++) {
      out[end++] = COMMA;
      const after = this.#cells.spell(view, number, column, out, end);
      if (after !== NULL) end = this.#isText[column] ? this.#quoted(out, end, after) : after;
    }
    out[end++] = LF;
    this.#rows.count++;
    if (end - start > this.#rows.longest) this.#rows.longest = end - start;
    this.#end = end;
  }

  /** The rows since the last call. Their bytes are written over by the next. */
  take(): CsvRows {
    const rows = { ...this.#rows, text: this.#out.subarray(0, this.#end) };
    this.#rows = { count: 0, longest: 0, hasLineEnds: false };
    this.#end = 0;
    return rows;
  }

  #writeNumber(out: Buffer, to: number): number {
    const digits = this.#number;
    let place = MAX_NUMBER_DIGITS - 1;
    while (digits[place] === ZERO + 9) digits[place--] = ZERO;
    digits[place] = (digits[place] as number) + 1;
    if (place < this.#firstDigit) this.#firstDigit = place;
    let end = to;
    for (let at = this.#firstDigit; at < MAX_NUMBER_DIGITS; at++) out[end++] = digits[at] as number;
    return end;
  }

  /** Puts quotes around the text just written, if it needs them. Without them, empty text would be a null. */
  #quoted(out: Buffer, from: number, to: number): number {
    let at = from;
    while (at < to && (out[at] as number) > COMMA) at++;
    if (at === to && to > from) return to;
    let quotes = 0;
    for (; at < to; at++) {
      if (out[at] === QUOTE) quotes++;
      else if (out[at] === LF || out[at] === CR) this.#rows.hasLineEnds = true;
    }
    let place = to + quotes + 1;
    out[place] = QUOTE;
    for (at = to - 1; at >= from; at--) {
      const byte = out[at] as number;
      out[--place] = byte;
      if (byte === QUOTE) out[--place] = QUOTE;
    }
    out[from] = QUOTE;
    return to + quotes + 2;
  }
}
