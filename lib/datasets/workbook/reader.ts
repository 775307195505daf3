import { InputError } from "../../errors.ts";
import type { Attribute, Layer, Value } from "../dataset.ts";
import type { SourceFile } from "../file-reader.ts";
import type { ReadOptions } from "../read-options.ts";
import { plainNumber } from "../tables/decimal-mark.ts";
import { columnNames, headerOf, isFilled, SAMPLE_ROWS } from "../tables/header.ts";
import { withoutFooter, withoutMargins } from "../tables/margins.ts";
import { type Table, tableLayer } from "../tables/table-layer.ts";
import { type CellKind, type SheetRow, sheetRows } from "./sheet.ts";
import { openWorkbook } from "./workbook.ts";

type Rows = () => AsyncIterable<SheetRow[]>;

export async function layersOf(file: SourceFile): Promise<Layer[]> {
  const workbook = await file.input.once(`workbook ${file.name}`, () =>
    openWorkbook(file.path, file.input.scratchFolder()),
  );
  return workbook.sheets.map(({ name, part }) =>
    tableLayer(name, () => file.once(`sheet ${name}`, () => tableOf(file, name, () => sheetRows(workbook, part)))),
  );
}

async function tableOf(file: SourceFile, sheet: string, allRows: Rows): Promise<Table<SheetRow>> {
  const header = await headerRow(allRows, file.options, sheet);
  async function* belowHeader(): AsyncIterable<SheetRow[]> {
    for await (const batch of allRows()) yield batch.filter(({ number }) => number > (header?.number ?? 0));
  }
  const rows: Rows = () => withoutMargins(belowHeader(), file.options, `sheet ${sheet}`);

  let count = 0;
  const kinds: (CellKind | undefined)[] = [];
  for await (const batch of rows()) {
    count += batch.length;
    for (const row of batch) {
      row.kinds.forEach((kind, column) => {
        if (!isFilled(row.cells[column])) return;
        kinds[column] = kind !== "fault" && (kinds[column] ?? kind) === kind ? kind : "text";
      });
    }
  }
  const width = Math.max(kinds.length, header?.cells.length ?? 0);
  const columns = [...Array(width).keys()].filter((column) => kinds[column] || isFilled(header?.cells[column]));
  const names = columnNames(columns.map((column) => (header ? cellOf(header, column, sheet) : null)));
  const attributes = columns.map((column, at): Attribute => ({ name: names[at] ?? "", type: kinds[column] ?? "text" }));

  return {
    attributes: async () => attributes,
    count: async () => count,
    rows,
    value(row, index): Value {
      const column = columns[index] as number;
      const cell = cellOf(row, column, sheet);
      const { decimal } = file.options;
      if (row.kinds[column] !== "text" || !(decimal || cell?.includes(","))) return cell;
      return plainNumber(cell, decimal ?? "unknown", decimal !== undefined, () => placeOf(row, column, sheet));
    },
  };
}

async function headerRow(allRows: Rows, options: ReadOptions, sheet: string): Promise<SheetRow | undefined> {
  const stated = options.header;
  const sample: SheetRow[] = [];
  let isEmpty = true;
  for await (const batch of allRows()) {
    isEmpty = false;
    sample.push(...batch.filter(({ number }) => number >= (Number(stated) || 1)));
    if (sample.length >= SAMPLE_ROWS) break;
  }
  const rows = withoutFooter(sample.slice(0, SAMPLE_ROWS), sample.length < SAMPLE_ROWS, options);
  try {
    return isEmpty ? undefined : headerOf(rows, stated, "row");
  } catch (error) {
    throw error instanceof InputError ? new InputError(`sheet ${sheet}: ${error.message}`) : error;
  }
}

function cellOf(row: SheetRow, column: number, sheet: string): Value {
  if (row.kinds[column] === "fault") throw new InputError(`${placeOf(row, column, sheet)}: ${row.cells[column]}`);
  return row.cells[column] ?? null;
}

function placeOf({ number }: SheetRow, column: number, sheet: string): string {
  return `sheet ${sheet}, cell ${lettersOf(column)}${number}`;
}

function lettersOf(column: number): string {
  return (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}
