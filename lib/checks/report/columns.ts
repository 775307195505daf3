import type { Columns, Selector } from "./model.ts";

const TAB_WIDTH = 8;
const SURROGATE = /[\ud800-\udfff]/;

/** The index at which a column starts. A character beyond U+FFFF takes one column and two indexes. */
export function indexOf(text: string, column: number): number {
  return SURROGATE.test(text) ? [...text].slice(0, column - 1).join("").length : column - 1;
}

export function spanOf(text: string, { column, length }: Columns): [start: number, end: number] {
  return [indexOf(text, column), indexOf(text, column + length)];
}

export function filledWith(character: string, text: string, columns: Columns): string {
  const [start, end] = spanOf(text, columns);
  return text.slice(0, start) + character.repeat([...text.slice(start, end)].length) + text.slice(end);
}

/** Where the selector's text starts in the line, or -1 where it does not choose the line. */
export function find({ text, column, line }: Selector, on: { text: string; row: number }): number {
  if (line !== undefined && line !== on.row) return -1;
  if (text === undefined) return 0;
  // The line has lost its trailing blanks, and the text may end in one.
  const padded = text.endsWith(" ") ? on.text + " ".repeat(text.length) : on.text;
  if (column === undefined) return padded.indexOf(text);
  const start = indexOf(padded, column);
  return padded.startsWith(text, start) ? start : -1;
}

export function withoutTabs(text: string): string {
  if (!text.includes("\t")) return text;
  return text.replace(/([^\t]*)(\t|$)/g, (_all, before: string, tab: string) =>
    tab ? before + " ".repeat(TAB_WIDTH - ([...before].length % TAB_WIDTH)) : before,
  );
}

/** Blanks only: a no-break space is data. */
export function trimmed(text: string): string {
  let end = text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}
