import { InputError } from "../../errors.ts";
import type { Row } from "../tables/header.ts";
import { RowParser } from "./rows.ts";

const CANDIDATES = [",", ";", "\t", "|"];

export const delimiterNamed = (text: string): string =>
  /^(tab|\\t)$/i.test(text) ? "\t" : text === "space" ? " " : text;
export const nameOfDelimiter = (delimiter: string): string => (delimiter === "\t" ? "tab" : delimiter);

/** Whether a space precedes every value that is not quoted, as in `id, name`. */
export function isSpaced(lines: string[], delimiter: string): boolean {
  const unquoted = lines.join("\n").replace(/"[^"]*"/g, '""');
  const [, ...fields] = unquoted.split(delimiter);
  return unquoted.includes(`${delimiter} `) && fields.every((field) => /^([ "\n]|$)/.test(field));
}

/** The rows of a sample, up to its first fault. `firstNumber` is the number of its first line. */
export function sampleRows(lines: string[], firstNumber: number, delimiter: string): { rows: Row[]; fault?: unknown } {
  const parser = new RowParser(delimiter, isSpaced(lines, delimiter));
  const rows: Row[] = [];
  try {
    for (const [index, line] of lines.entries()) {
      const row = parser.push(line, firstNumber + index);
      if (row) rows.push(row);
    }
    return { rows };
  } catch (fault) {
    return { rows, fault };
  }
}

/** The one that cuts the most rows into equally many fields. `usual` is what the file's extension suggests. */
export function detectDelimiter(lines: string[], usual: string): string {
  const scored = CANDIDATES.filter((delimiter) => lines.some((line) => line.includes(delimiter))).map((delimiter) => ({
    delimiter,
    score: scoreOf(sampleRows(lines, 1, delimiter).rows),
  }));
  const top = Math.max(0, ...scored.map(({ score }) => score));
  const best = scored.filter(({ score }) => score === top).map(({ delimiter }) => delimiter);
  if (top === 0 || (usual === "\t" && best.includes(usual))) return usual;
  if (best.length === 1) return best[0] as string;
  const choices = best.map((delimiter) => `delimiter="${nameOfDelimiter(delimiter)}"`).join(" or ");
  throw new InputError(`its fields can be separated in more than one way. Set ${choices} on the source`);
}

function scoreOf(rows: Row[]): number {
  const rowsByWidth = new Map<number, number>();
  for (const { cells } of rows) {
    if (cells.length > 1) rowsByWidth.set(cells.length, (rowsByWidth.get(cells.length) ?? 0) + 1);
  }
  const alike = Math.max(0, ...rowsByWidth.values());
  // One stray character in a file of one column separates nothing.
  if (alike === 0 || (alike === 1 && rows[0]?.cells.length === 1 && rows.length > 2)) return 0;
  const cutsThroughQuotes = rows.some(({ cells }) => cells.some((cell) => /[,;\t|]"[^"]*$/.test(cell ?? "")));
  return alike - (cutsThroughQuotes ? 0.5 : 0);
}
