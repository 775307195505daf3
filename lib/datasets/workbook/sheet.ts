import { parseDecimal } from "../../checks/decimal.ts";
import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import type { DatasetFile } from "../input.ts";
import { isFilled, type Row } from "../tables/header.ts";
import { isoOf } from "./dates.ts";
import type { Workbook } from "./workbook.ts";
import { CellText, parseInPieces } from "./xml.ts";

const MAX_COLUMNS = 16_384;

/** A cell of the kind "fault" has no value that can be given: its text says why. */
export type CellKind = "text" | "number" | "date" | "boolean" | "fault";

/** Both lists have holes where the sheet has no cell. */
export interface SheetRow extends Row {
  kinds: CellKind[];
}

type Attributes = Record<string, string | undefined>;

export async function* sheetRows(workbook: Workbook, part: DatasetFile): AsyncIterable<SheetRow[]> {
  const finished: SheetRow[] = [];
  const text = new CellText();
  let row: SheetRow = { number: 0, cells: [], kinds: [] };
  let cell: Attributes = {};
  let column = -1;
  let hasFormula = false;

  const pieces = parseInPieces(part, {
    open(name, attributes): void {
      text.open(name);
      if (name === "f") hasFormula = true;
      if (name === "row") {
        row = { number: Number(attributes.r ?? row.number + 1), cells: [], kinds: [] };
        column = -1;
      } else if (name === "c") {
        const previous = column;
        column = attributes.r ? columnOf(attributes.r) : column + 1;
        if (column <= previous || column >= MAX_COLUMNS) throw new InputError(`it is damaged in row ${row.number}`);
        [cell, hasFormula] = [attributes, false];
      }
    },
    text: (piece) => text.add(piece),
    close(name): void {
      text.close(name);
      if (name === "row" && row.cells.some(isFilled)) finished.push(row);
      if (name !== "c") return;
      const [kind, value] = cellOf(text.take(), cell, hasFormula, workbook);
      if (!value) return;
      row.kinds[column] = kind;
      row.cells[column] = value;
    },
  });
  for await (const _ of pieces) if (finished.length > 0) yield finished.splice(0);
}

function columnOf(reference: string): number {
  const letters = [...reference.toUpperCase().replace(/[^A-Z]/g, "")];
  return letters.reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** A cell holds a double, which Excel saves in 17 digits: 0.07 as 7.0000000000000007E-2. Longer numbers are kept. */
function asTyped(stored: string): string {
  const { length } = parseDecimal(stored)?.digits ?? "";
  const isPadded = stored.includes(".") && (length === 16 || length === 17) && Number.isFinite(Number(stored));
  return isPadded ? String(Number(stored)) : stored;
}

function cellOf(
  stored: string | undefined,
  { t: type = "n", s: style = "0" }: Attributes,
  hasFormula: boolean,
  workbook: Workbook,
): [CellKind, Value] {
  if (hasFormula && (stored === undefined || (stored === "" && type !== "str"))) {
    return ["fault", "its formula has no stored result. Open the workbook in a spreadsheet program, and save it"];
  }
  if (!stored) return ["text", null];
  if (type === "s") {
    const shared = workbook.sharedStrings[Number(stored)];
    if (shared === undefined) throw new InputError(`it is damaged: its shared text ${stored} is missing`);
    return ["text", shared];
  }
  if (type === "b") return ["boolean", /^(1|true)$/.test(stored) ? "TRUE" : "FALSE"];
  if (type === "d") return ["date", stored];
  if (type !== "n") return ["text", stored];
  const dateStyle = workbook.dateStyles[Number(style)];
  if (!dateStyle) return ["number", asTyped(stored)];
  const iso = isoOf(stored, dateStyle, workbook.isFrom1904);
  return iso ? ["date", iso] : ["fault", `${stored} is formatted as a date, but is none in Excel's calendar`];
}
