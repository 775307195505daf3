import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Value } from "../datasets/value.ts";
import { csvLine } from "../reports/csv.ts";

/** Without it, Excel reads UTF-8 as the machine's code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** Writes a check's full list, a batch at a time, as CSV that is safe to open in a spreadsheet. */
export function writeDetails(file: string, header: string[], batches: AsyncIterable<Value[][]>): Promise<void> {
  return pipeline(async function* (): AsyncGenerator<string> {
    yield BYTE_ORDER_MARK + csvLine(header);
    for await (const rows of batches) yield rows.map(csvLine).join("");
  }, createWriteStream(file));
}
