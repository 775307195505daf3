import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";

/** How many rows are looked at, to tell how a table was saved. */
export const SAMPLE_ROWS = 1000;
const MAX_TITLE_ROWS = 30;

/** A row that is not empty. `number` is its first line in a text file, or its row in a sheet. */
export interface Row {
  number: number;
  cells: Value[];
}

export const isFilled = (cell: Value | undefined): cell is string => Boolean(cell?.trim());

const filledIn = (row: Row): string[] => row.cells.filter(isFilled);
const isFigure = (cell: Value | undefined): boolean =>
  isFilled(cell) && /^[-+]?[.,]?\d[\d\s.,:/TZeE+-]*$/.test(cell.trim());
const isAllNames = (row: Row): boolean => !row.cells.some(isFigure);

/** The header among a table's first rows. `unit` is the word for a row's number. */
export function headerOf<R extends Row>(rows: R[], stated: string | undefined, unit: "line" | "row"): R | undefined {
  const [first] = rows;
  if (stated === "none") return undefined;
  if (stated !== undefined) {
    const row = rows.find(({ number }) => number === Number(stated));
    if (!row) throw new InputError(`header is ${stated}, but ${unit} ${stated} holds no names`);
    return row;
  }
  if (!first) return undefined;
  const rival = rivalOf(first, rows);
  if (rival && isBelowTitle(rival, rows)) return rival;
  if (rival) {
    const oneColumn = unit === "line" && first.cells.length === 1 ? ", or delimiter if the file has one column" : "";
    throw new InputError(
      `${unit} ${first.number} could be the header, or a title above ${unit} ${rival.number}. ` +
        `Set header="${first.number}" or header="${rival.number}" on the source${oneColumn}`,
    );
  }
  if (looksLikeData(first, rows.slice(1))) {
    throw new InputError(
      `${unit} ${first.number} could be the header, or a record. ` +
        `Set header="${first.number}" or header="none" on the source`,
    );
  }
  return first;
}

/** A later row that may be the header, with a title above it. */
function rivalOf<R extends Row>(first: R, rows: R[]): R | undefined {
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const [, second, third] = top;
  const most = Math.max(...top.map((row) => filledIn(row).length));
  const named = filledIn(first).length;
  const isSetApart = second && second.number > first.number + 1 && (!third || third.number === second.number + 1);
  if (named === most) {
    const isSecondHeader = isSetApart && isAllNames(second) && (most === 1 || headsFigures(second, rows));
    return isSecondHeader ? second : undefined;
  }
  const fullest = top.find((row) => filledIn(row).length === most) as R;
  const mayBeTitle = isSetApart || isAllNames(fullest) || (named <= most / 2 && most > 2);
  // A header with blank names may itself stand above the fullest row.
  return mayBeTitle ? (top.slice(1).find((row) => filledIn(row).length > named) ?? fullest) : undefined;
}

/** Single cells above a full row of names, which an empty row or the figures below it mark as a header. */
function isBelowTitle(header: Row, rows: Row[]): boolean {
  const above = rows.slice(0, rows.indexOf(header));
  const isFull = rows.every((row) => filledIn(row).length <= filledIn(header).length);
  const isSetApart = header.number > (above.at(-1)?.number ?? 0) + 1;
  return (
    above.every((row) => filledIn(row).length === 1) &&
    filledIn(header).length > 1 &&
    isFull &&
    isAllNames(header) &&
    (isSetApart || headsFigures(header, rows))
  );
}

function headsFigures(header: Row, rows: Row[]): boolean {
  const below = rows.slice(rows.indexOf(header) + 1);
  return header.cells.some((name, column) => {
    const values = below.map((row) => row.cells[column]).filter(isFilled);
    return isFilled(name) && values.length > 0 && values.every(isFigure);
  });
}

/** It has figures just where the next row has them. A run of years is a header all the same. */
function looksLikeData({ cells }: Row, [next]: Row[]): boolean {
  const figures = cells.filter(isFigure);
  const isRunOfYears =
    figures.length > 1 &&
    figures.every((cell, index) => /^(19|20)\d\d$/.test(cell ?? "") && Number(cell) === Number(figures[0]) + index);
  if (figures.length === 0 || isRunOfYears) return false;
  return !next?.cells.some((cell, column) => isFigure(cell) && isFilled(cells[column]) && !isFigure(cells[column]));
}

/** Distinct: a blank third name becomes column_3, and a second "id" becomes id_2. */
export function columnNames(header: Value[]): string[] {
  const written = header.map((cell) => cell?.trim() ?? "");
  const reserved = new Set(written);
  const lastCopies = new Map<string, number>();
  return written.map((own, index) => {
    const base = own || `column_${index + 1}`;
    let copy = (lastCopies.get(base) ?? 0) + 1;
    const name = (): string => (copy === 1 ? base : `${base}_${copy}`);
    while (name() !== own && reserved.has(name())) copy++;
    lastCopies.set(base, copy);
    reserved.add(name());
    return name();
  });
}
