import { createReadStream } from "node:fs";
import type { Layer, Records, Value } from "./dataset.ts";

/** `count` and `records` for a format that is read from its start. Both read to the end, where damage may lie. */
export function fromScan(scan: Layer["scan"]): Pick<Layer, "scan" | "count" | "records"> {
  let counted: Promise<number> | undefined;
  const count = async (): Promise<number> => {
    let total = 0;
    for await (const { rows } of scan([])) total += rows.length;
    return total;
  };
  return {
    scan,
    count: () => (counted ??= count()),
    records: async (attributes, skip, limit) => recordsIn(scan(attributes), skip, limit),
  };
}

export async function recordsIn(batches: AsyncIterable<Records>, skip: number, limit: number): Promise<Records> {
  const rows: Value[][] = [];
  const warnings = new Set<string>();
  let passed = 0;
  for await (const batch of batches) {
    for (const warning of batch.warnings ?? []) warnings.add(warning);
    for (const row of batch.rows) if (passed++ >= skip && rows.length < limit) rows.push(row);
  }
  return { rows, warnings: [...warnings] };
}

/** The lines of a scratch file that Assay wrote, in batches. Each ends with a line feed. */
export async function* spooledLines(file: string): AsyncGenerator<string[]> {
  let rest = "";
  for await (const chunk of createReadStream(file, { encoding: "utf8", highWaterMark: 1 << 18 })) {
    const lines: string[] = chunk.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (lines.length > 0) yield lines;
  }
}
