import { find, indexOf, spanOf } from "./columns.ts";
import type { Break } from "./model.ts";
import type { PrintedLine } from "./pages.ts";

/** A line at which a break happens. */
export interface Hit {
  rule: Break;
  /** Empty for a format break. */
  value: string;
  /** Of the value, in the line. */
  span: [start: number, end: number];
}

/** Takes a report's lines in order, since a column of keys lasts from its heading to the next outer break. */
export class BreakFinder {
  readonly #breaks: Break[];
  readonly #used: Set<object>;
  /** The columns that are open, each with the index of its heading's text. */
  readonly #open = new Map<Break, number>();
  readonly #values = new Map<Break, string>();

  constructor(breaks: Break[], used: Set<object>) {
    this.#breaks = breaks.toSorted((a, b) => (a.level ?? Number.MAX_VALUE) - (b.level ?? Number.MAX_VALUE));
    this.#used = used;
  }

  /** From the outermost. `isHeading` is true of the heading of a column of keys. */
  read(line: PrintedLine, isExcluded: boolean): { hits: Hit[]; isHeading: boolean } {
    const hits: Hit[] = [];
    let [isHeading, isMarked] = [false, false];
    for (const rule of this.#breaks) {
      const start = find(rule, line);
      if (start < 0) continue;
      isMarked = true;
      if (rule.kind === "column") {
        isHeading = true;
        this.#open.set(rule, start);
        continue;
      }
      const hit = hitOf(rule, line.text, start);
      const isRepeat = rule.kind === "line" && this.#values.get(rule) === hit.value;
      this.#values.set(rule, hit.value);
      if (!isRepeat && !line.isMargin) this.#closeColumnsWithin(rule);
      hits.push(hit);
    }
    for (const [rule, start] of isMarked || isExcluded || line.isMargin ? [] : this.#open) {
      const hit = hitOf(rule, line.text, start);
      // A ruled line below the heading is no key.
      if (/[\p{L}\p{N}]/u.test(hit.value)) hits.push(hit);
    }
    for (const { rule } of hits) this.#used.add(rule);
    return { hits, isHeading };
  }

  #closeColumnsWithin({ level = 0 }: Break): void {
    for (const column of this.#open.keys()) if ((column.level as number) >= level) this.#open.delete(column);
  }
}

function hitOf(rule: Break, text: string, start: number): Hit {
  const span = valueSpan(rule, text, start);
  return { rule, value: text.slice(...span).trim(), span };
}

function valueSpan(rule: Break, text: string, start: number): Hit["span"] {
  const { kind, valueColumn: column, valueLength: length } = rule;
  if (kind === "format") return [0, 0];
  if (column && length) return spanOf(text, { column, length });
  const end = start + rule.text.length;
  if (kind === "line" && !column) {
    const [all, word = ""] = /^[\s:#=.]*(\S*)/.exec(text.slice(end)) as RegExpExecArray;
    return [end + all.length - word.length, end + all.length];
  }
  // The word that touches the column, whether it is aligned left or right.
  const [from, to] = column ? [indexOf(text, column), indexOf(text, column + 1)] : [start, end];
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    if (index + word.length > from) return index < to || kind === "line" ? [index, index + word.length] : [0, 0];
  }
  return [0, 0];
}
