import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { readLines } from "../../text/lines.ts";
import type { Batch, Column } from "./driver.ts";

/** A query's result as JSON Lines: the columns, then a row a line. */
export function writeRows(file: string, batches: AsyncIterable<Batch>): Promise<void> {
  return pipeline(async function* (): AsyncGenerator<string> {
    let isFirst = true;
    for await (const { columns, rows } of batches) {
      yield (isFirst ? [columns, ...rows] : rows).map((line) => `${JSON.stringify(line)}\n`).join("");
      isFirst = false;
    }
  }, createWriteStream(file));
}

export async function* readRows(file: string): AsyncGenerator<Batch> {
  let columns: Column[] | undefined;
  for await (const lines of readLines(file, "utf-8")) {
    const rows = lines.map((line) => JSON.parse(line));
    columns ??= rows.shift() as Column[];
    yield { columns, rows };
  }
}
