import type { Heading, Part } from "../lib/checks/contents.ts";
import type { Value } from "../lib/datasets/dataset.ts";
import { csvLine, looksLikeFormula } from "../lib/reports/csv.ts";
import { layerTable, layoutGrid, pagesTable } from "../lib/reports/dataset-table.ts";
import { harmless, visibleText } from "../lib/reports/wording.ts";
import { note } from "./output.ts";
import type { OutputFormat } from "./show-flags.ts";

/** Never cut, since it is there to be copied into a condition. */
export function asValue(value: Value, format: OutputFormat): string {
  if (format === "csv") return csvLine(["observed"]) + csvLine([value]);
  if (format === "jsonl") return `${JSON.stringify({ observed: value })}\n`;
  return `${value === null ? "null" : visibleText(value)}\n`;
}

export async function* asTables(parts: AsyncIterable<Part>, limit: number): AsyncGenerator<string> {
  let gap = "";
  for await (const block of blocksOf(parts, limit)) {
    yield gap + block;
    gap = "\n";
  }
  if (!gap) yield "The dataset has no layer.\n";
}

async function* blocksOf(parts: AsyncIterable<Part>, limit: number): AsyncGenerator<string> {
  let layer: { heading: Heading; rows: Value[][] } | undefined;
  for await (const part of parts) {
    if ("records" in part) {
      for (const row of part.records.rows) layer?.rows.push(row);
      continue;
    }
    if (layer) yield layerTable(layer.heading, layer.rows, limit);
    layer = "heading" in part ? { heading: part.heading, rows: [] } : undefined;
    if ("layout" in part) yield layoutGrid(part.layout);
    if ("pages" in part) yield pagesTable(part.pages, limit);
    if ("onlyByName" in part) yield `Read only when named, as with --layer: ${harmless(part.onlyByName)}\n`;
  }
  if (layer) yield layerTable(layer.heading, layer.rows, limit);
}

/** The parts may hold one record more than `limit`, which shows that some are left out. */
export async function* asLines(
  parts: AsyncIterable<Part>,
  format: "csv" | "jsonl",
  limit: number,
): AsyncGenerator<string> {
  let keys: string[] = [];
  let [seen, formulas] = [0, 0];
  const asCsv = (row: Value[]): string => {
    formulas += row.filter(looksLikeFormula).length;
    return csvLine(row);
  };
  // Written by hand, since an object would put attributes with numeric names first.
  const asJson = (row: Value[]): string =>
    `{${row.map((value, index) => `${keys[index]}:${JSON.stringify(value)}`).join(",")}}\n`;

  for await (const part of parts) {
    if ("heading" in part) {
      const names = distinct(part.heading.attributes.map(({ name }) => name));
      keys = names.map((name) => JSON.stringify(name));
      if (format === "csv") yield asCsv(names);
    } else if ("records" in part) {
      const rows = part.records.rows.slice(0, Math.max(0, limit - seen));
      seen += part.records.rows.length;
      yield rows.map(format === "csv" ? asCsv : asJson).join("");
    }
  }
  if (seen > limit) note(`Records after the first ${limit} are left out.`);
  if (formulas > 0) {
    note(
      `Values that a spreadsheet would run as a formula start with an added ' (${formulas}). jsonl leaves them as they are.`,
    );
  }
}

function distinct(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let number = 1; taken.has(unique); number++) unique = `${name}:${number}`;
    taken.add(unique);
    return unique;
  });
}
