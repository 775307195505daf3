import { closeSync, openSync, writeFileSync } from "node:fs";
import type { CsvRows, Records, Value } from "../datasets/dataset.ts";
import { sqlText } from "../datasets/duckdb.ts";

/** A longer line needs a larger buffer than DuckDB's own. */
const USUAL_LINE_BYTES = 2_000_000;
const MAX_BYTES_A_CHARACTER = 3;

/** A call of read_csv. */
export interface Reading {
  sql: string;
  count: number;
}

const cellOf = (value: Value): string =>
  value === null ? "," : `,"${value.includes('"') ? value.replaceAll('"', '""') : value}"`;

export async function* asCsvRows(batches: AsyncIterable<Records>): AsyncGenerator<CsvRows> {
  let number = 0;
  for await (const { rows, warnings } of batches) {
    let [text, longest, hasLineEnds] = ["", 0, false];
    for (const row of rows) {
      let line = String(++number);
      for (const value of row) line += cellOf(value);
      longest = Math.max(longest, MAX_BYTES_A_CHARACTER * (line.length + 1));
      hasLineEnds ||= line.includes("\n") || line.includes("\r");
      text += `${line}\n`;
    }
    yield { text: Buffer.from(text), count: rows.length, longest, hasLineEnds, warnings };
  }
}

/** Writes rows to a scratch file, and gives the SQL that reads them back: `rn` from 1, then these VARCHAR columns. */
export async function spool(
  file: string,
  columns: string[],
  batches: AsyncIterable<CsvRows> | Iterable<CsvRows>,
  warn: (warning: string) => void,
): Promise<Reading> {
  let [count, lineBytes, hasLineEnds] = [0, 0, false];
  const descriptor = openSync(file, "w");
  try {
    for await (const rows of batches) {
      writeFileSync(descriptor, rows.text);
      count += rows.count;
      lineBytes = Math.max(lineBytes, rows.longest);
      hasLineEnds ||= rows.hasLineEnds;
      for (const warning of rows.warnings ?? []) warn(warning);
    }
  } finally {
    closeSync(descriptor);
  }
  const room = lineBytes > USUAL_LINE_BYTES ? `, max_line_size = ${lineBytes}, buffer_size = ${2 * lineBytes}` : "";
  // Threads that start in the middle of a file have to guess whether they are inside quotes.
  const sql = `read_csv(${sqlText(file)}, auto_detect = false, hive_partitioning = false, header = false, delim = ',',
    quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, parallel = ${!hasLineEnds}${room},
    columns = {${["rn: 'BIGINT'", ...columns.map((name) => `${name}: 'VARCHAR'`)].join(", ")}})`;
  return { sql, count };
}
