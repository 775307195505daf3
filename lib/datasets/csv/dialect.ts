import { InputError } from "../../errors.ts";
import { chooseEncoding } from "../../text/decode.ts";
import { readLines } from "../../text/lines.ts";
import { extensionOf } from "../catalog.ts";
import { slice, withBytes } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";
import type { ReadOptions } from "../read-options.ts";
import { type DecimalMark, detectDecimalMark } from "../tables/decimal-mark.ts";
import { columnNames, headerOf, isFilled, SAMPLE_ROWS } from "../tables/header.ts";
import { withoutFooter } from "../tables/margins.ts";
import { delimiterNamed, detectDelimiter, isSpaced, sampleRows } from "./delimiter.ts";

const MARKUP = /^\s*<(\?xml\s|!doctype\s|html[\s>])/i;

export interface Dialect {
  /** "utf-8" speaks for the start of the file only. A later line may still be Windows-1252. */
  encoding: string;
  delimiter: string;
  /** One space after each delimiter is no part of the value. */
  isSpaced: boolean;
  /** Each line ends with a delimiter, and so has an empty field beyond `columns`. */
  endsWithDelimiter: boolean;
  /** From 1. Absent where the file has no header. */
  headerLine?: number;
  /** The lines down to the header's last: `sep=`, a title, the header, and empty lines among them. */
  skipLines: number;
  decimal: DecimalMark;
  columns: string[];
}

/** Reads only the start of the file, so its cost does not grow with the file. */
export async function detectDialect(file: DatasetFile, options: ReadOptions): Promise<Dialect> {
  const statedLine = Number(options.header) || 1;
  const { lines, encoding } = await headOf(file.path, options.encoding, statedLine + SAMPLE_ROWS);
  if (!options.header && MARKUP.test(lines.find(isFilled) ?? "")) {
    throw new InputError("it is XML or HTML, not CSV. If it is CSV, set header on the source");
  }
  const declared = /^"?sep=(.)"?[,;\t]*$/i.exec(lines[0] ?? "")?.[1];
  const firstLine = Math.max(statedLine, declared ? 2 : 1);
  const sample = lines.slice(firstLine - 1);
  const delimiter = options.delimiter
    ? delimiterNamed(options.delimiter)
    : (declared ?? detectDelimiter(sample, extensionOf(file.name) === ".tsv" ? "\t" : ","));

  const sampled = sampleRows(sample, firstLine, delimiter);
  if (sampled.fault) throw sampled.fault;
  const rows = withoutFooter(sampled.rows, lines.length < statedLine + SAMPLE_ROWS, options);
  const header = lines.length > 0 ? headerOf(rows, options.header, "line") : undefined;
  const records = rows.slice(header ? rows.indexOf(header) + 1 : 0).slice(Number(options.skip ?? 0));
  const linesOfHeader = header?.cells.join("").split("\n").length ?? 0;
  const names = header?.cells ?? records[0]?.cells.map(() => null) ?? [];
  const endsWithDelimiter =
    !options.header &&
    header !== undefined &&
    ![header, ...records].some(({ cells }) => isFilled(cells[names.length - 1]));
  return {
    encoding,
    delimiter,
    isSpaced: isSpaced(sample, delimiter),
    endsWithDelimiter,
    headerLine: header?.number,
    skipLines: (header?.number ?? firstLine) + linesOfHeader - 1,
    decimal: options.decimal ?? detectDecimalMark(records, delimiter),
    columns: columnNames(endsWithDelimiter ? names.slice(0, -1) : names),
  };
}

async function headOf(
  file: string,
  declared: string | undefined,
  wanted: number,
): Promise<{ lines: string[]; encoding: string }> {
  let encoding = withBytes(file, (bytes) => chooseEncoding(slice(bytes, 0, 4096), declared));
  let lines: string[] = [];
  const onGuess = (): void => {
    encoding = "windows-1252";
  };
  for await (const batch of readLines(file, declared, onGuess)) {
    lines = lines.concat(batch.slice(0, wanted - lines.length));
    if (lines.length === wanted) break;
  }
  return { lines, encoding };
}
