import { widthOf } from "./diagnostics.ts";

const MAX_PADDING = 40;
const GAP = "  ";

interface Layout {
  /** The column of row numbers, which is set to the right. */
  numbers?: number;
  /** A wider cell pushes the rest of its row along. */
  maxPadding?: number;
}

export function grid(head: string[][], body: string[][], { numbers, maxPadding = MAX_PADDING }: Layout = {}): string[] {
  const widths = widthsOf([...head, ...body]).map((width) => Math.min(maxPadding, width));
  const lineOf = (row: string[]): string =>
    row
      .map((cell, column) => {
        const padding = " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
        return column === numbers ? padding + cell : cell + padding;
      })
      .join(GAP)
      .trimEnd();
  return [...head, widths.map((width) => "-".repeat(width)), ...body].map(lineOf);
}

/** How many of the first columns fit into `width`. */
export function columnsWithin(width: number, rows: string[][]): number {
  let used = -GAP.length;
  return widthsOf(rows).filter((each) => {
    used += each + GAP.length;
    return used <= width;
  }).length;
}

function widthsOf(rows: string[][]): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  }
  return widths;
}
