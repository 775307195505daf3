import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Value } from "../datasets/dataset.ts";
import { sqlText } from "../datasets/duckdb.ts";

/** A longer line needs a larger buffer than DuckDB's own. */
const USUAL_LINE_BYTES = 2_000_000;
const MAX_BYTES_A_CHARACTER = 3;

/** A call of read_csv. */
export interface Reading {
  sql: string;
  maxRows: number;
}

const cellOf = (value: Value): string =>
  value === null ? "," : `,"${value.includes('"') ? value.replaceAll('"', '""') : value}"`;

/** Writes rows to a scratch file, and gives the SQL that reads them back: `rn` from 1, then these VARCHAR columns. */
export async function spool(file: string, columns: string[], batches: AsyncIterable<Value[][]>): Promise<Reading> {
  let [count, longest, hasLineEnds] = [0, 0, false];
  await pipeline(async function* (): AsyncGenerator<string> {
    for await (const rows of batches) {
      let text = "";
      for (const row of rows) {
        let line = String(++count);
        for (const value of row) line += cellOf(value);
        longest = Math.max(longest, line.length);
        hasLineEnds ||= line.includes("\n") || line.includes("\r");
        text += `${line}\n`;
      }
      yield text;
    }
  }, createWriteStream(file));
  const lineBytes = MAX_BYTES_A_CHARACTER * (longest + 1);
  const room = lineBytes > USUAL_LINE_BYTES ? `, max_line_size = ${lineBytes}, buffer_size = ${2 * lineBytes}` : "";
  // Threads that start in the middle of a file have to guess whether they are inside quotes.
  const sql = `read_csv(${sqlText(file)}, auto_detect = false, hive_partitioning = false, header = false, delim = ',',
    quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, parallel = ${!hasLineEnds}${room},
    columns = {${["rn: 'BIGINT'", ...columns.map((name) => `${name}: 'VARCHAR'`)].join(", ")}})`;
  return { sql, maxRows: count };
}
