import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import type { Dialect } from "../datasets/csv/dialect.ts";
import { isGlob, sqlText } from "../datasets/duckdb.ts";
import type { Reading } from "./spool.ts";

/** Also the longest line. A larger piece would be a string on V8's slow heap. */
const PIECE_BYTES = 120 * 1024;
const MAX_COLUMNS = 1000;
const LINES_A_MATCH = 16;
const LINE_FEED = 10;
/** These two are of UTF-8, with a character for each byte. */
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const WIDE_SPACE = "\xc2\xa0|\xe1\x9a\x80|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80";

/**
 * A call of read_csv, with the columns c0, c1..., where DuckDB is sure to read the records that Assay's reader does.
 * The two differ on many faults and oddities, so every line is held against a strict grammar first.
 */
export function cleanCsvSql(file: string, dialect: Dialect, forbidden = ""): Reading | undefined {
  const { encoding, delimiter, decimal, columns, skipLines, headerLine } = dialect;
  const isPlain =
    encoding === "utf-8" &&
    decimal === "none" &&
    /^[,;|\t]$/.test(delimiter) &&
    !dialect.isSpaced &&
    !dialect.endsWithDelimiter &&
    skipLines === (headerLine ?? 0) &&
    columns.length > 0 &&
    columns.length <= MAX_COLUMNS;
  const maxRows = isPlain && !isGlob(file) ? linesIfClean(file, dialect, forbidden) : undefined;
  if (maxRows === undefined) return undefined;
  // DuckDB finds the line end itself. Told that it is CRLF, it loses rows.
  const sql = `read_csv(${sqlText(file)}, auto_detect = false, compression = 'none', hive_partitioning = false,
    delim = ${sqlText(delimiter)}, quote = '"', escape = '"', strict_mode = true,
    skip = ${Math.max(0, skipLines - 1)}, header = ${skipLines > 0},
    columns = {${columns.map((_, at) => `c${at}: 'VARCHAR'`).join(", ")}})`;
  return { sql, maxRows };
}

/** No fewer than its records. */
function linesIfClean(file: string, dialect: Dialect, forbidden: string): number | undefined {
  let [lines, lineEnd] = [0, "\n"];
  let grammar: Grammar | undefined;
  for (const piece of piecesOf(file)) {
    if (!piece || !isUtf8(piece)) return undefined;
    let text = piece.toString("latin1");
    if (!grammar) {
      if (/^[^\n]*\r\n/.test(text)) lineEnd = "\r\n";
      grammar = grammarOf(dialect, lineEnd);
      const above = grammar.above.exec(text)?.[0];
      if (above === undefined) return undefined;
      text = text.slice(above.length);
    }
    if (text && !text.endsWith("\n")) text += lineEnd;
    if (["\0", "\x1a", BYTE_ORDER_MARK, ...forbidden].some((odd) => text.includes(odd))) return undefined;
    const { records } = grammar;
    for (records.lastIndex = 0; records.lastIndex < text.length; lines += LINES_A_MATCH) {
      if (!records.test(text)) return undefined;
    }
  }
  return grammar && lines;
}

type Grammar = Record<"above" | "records", RegExp>;

function grammarOf({ delimiter, columns, skipLines }: Dialect, end: string): Grammar {
  const cell = `(?:[^"\\r\\n${delimiter}]*|"[^"\\r\\n]*(?:""[^"\\r\\n]*)*")`;
  const row = `${columns.map(() => cell).join(`[${delimiter}]`)}${end}`;
  const notBlank = `(?!(?:[ \\t\\v\\f"${delimiter}]|${WIDE_SPACE})*${end})`;
  const title = `(?:[^"\\r\\n]+${end}){${skipLines - 1}}`;
  return {
    above: new RegExp(skipLines > 0 ? `^(?:${BYTE_ORDER_MARK})?${title}${row}` : "^"),
    // With one column, DuckDB takes an empty line for a null.
    records: new RegExp(`(?:${notBlank}${row}${columns.length > 1 ? `|${end}` : ""}){1,${LINES_A_MATCH}}`, "y"),
  };
}

/** Whole lines, in a buffer that is used again. Undefined stands for a line that is too long. */
function* piecesOf(file: string): Generator<Buffer | undefined> {
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  const descriptor = openSync(file, "r");
  try {
    for (let position = 0; ; ) {
      const read = buffer.subarray(0, readSync(descriptor, buffer, 0, PIECE_BYTES, position));
      if (read.length === 0) return;
      const length = read.length < PIECE_BYTES ? read.length : read.lastIndexOf(LINE_FEED) + 1;
      yield length > 0 ? read.subarray(0, length) : undefined;
      position += length;
    }
  } finally {
    closeSync(descriptor);
  }
}
