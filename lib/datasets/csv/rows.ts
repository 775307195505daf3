import { InputError } from "../../errors.ts";
import { MAX_LINE_LENGTH } from "../../text/lines.ts";
import type { Value } from "../dataset.ts";
import { isFilled, type Row } from "../tables/header.ts";

/** What DOS and `copy` leave at the end of a text file. */
const END_OF_FILE = "\x1a";

/** Turns lines into rows by RFC 4180. A quote inside a field that began without one is plain text. */
export class RowParser {
  readonly #delimiter: string;
  readonly #isSpaced: boolean;
  #cells: Value[] = [];
  /** The text so far of a quoted field that runs over a line end. */
  #open: string | undefined;
  #firstLine = 0;

  constructor(delimiter: string, isSpaced: boolean) {
    this.#isSpaced = isSpaced;
    this.#delimiter = delimiter;
  }

  /** Gives the row that this line completes, unless it is empty. */
  push(line: string, number: number): Row | undefined {
    if (line.includes("\0")) throw new InputError(`line ${number} is not text: it has a zero byte`);
    if (this.#open === undefined) {
      if (line === END_OF_FILE) return undefined;
      this.#firstLine = number;
      this.#cells = [];
    }
    this.#read(line, number);
    if (this.#open === undefined) {
      return this.#cells.some(isFilled) ? { number: this.#firstLine, cells: this.#cells } : undefined;
    }
    if (this.#open.length > MAX_LINE_LENGTH) this.end();
    return undefined;
  }

  end(): void {
    if (this.#open !== undefined) throw new InputError(`line ${this.#firstLine} opens a quote that is not closed`);
  }

  #read(line: string, number: number): void {
    for (let at = 0; at <= line.length; at++) {
      if (this.#isSpaced && this.#open === undefined && at > 0 && line[at] === " ") at++;
      if (this.#open === undefined && line[at] !== '"') {
        const end = line.indexOf(this.#delimiter, at);
        const stop = end < 0 ? line.length : end;
        this.#cells.push(line.slice(at, stop) || null);
        at = stop;
        continue;
      }
      const start = this.#open === undefined ? at + 1 : at;
      let quote = line.indexOf('"', start);
      while (quote >= 0 && line[quote + 1] === '"') quote = line.indexOf('"', quote + 2);
      const text = (this.#open ?? "") + line.slice(start, quote < 0 ? undefined : quote).replaceAll('""', '"');
      this.#open = quote < 0 ? `${text}\n` : undefined;
      if (quote < 0) return;
      this.#cells.push(text || null);
      at = quote + 1;
      while (line[at] === " " && this.#delimiter !== " ") at++;
      if (at < line.length && line[at] !== this.#delimiter) {
        throw new InputError(
          number === this.#firstLine
            ? `line ${number} has text after a closing quote. Double each quote inside a field, or set delimiter on the source`
            : `line ${this.#firstLine} opens a quote that is not closed before line ${number}`,
        );
      }
    }
  }
}
