import { InvalidArgumentError, Option } from "commander";
import { attributeNote } from "../lib/scenario/grammar-notes.ts";
import { SELECTOR_ATTRIBUTES, sourceAttributes } from "../lib/scenario/grammar-source.ts";

export const OUTPUT_FORMATS = ["table", "csv", "jsonl"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];
export const TABLE_ROWS = 20;

const OF_A_SPOOL = ["process", ...Object.keys(SELECTOR_ATTRIBUTES).filter((name) => name !== "carriagecontrol")];

/** The others follow from the arguments, or mean something only in a run. */
export const SOURCE_FLAGS = Object.keys(sourceAttributes).filter(
  (name) => !["type", "dataset", "format", "host", "fresh", "dbcolumn", ...OF_A_SPOOL].includes(name),
);

export function showFlags(): Option[] {
  return [
    new Option("--format <format>", `${OUTPUT_FORMATS.join(", ")}, or the dataset's format (default: table)`).argParser(
      (format, earlier: string[] = []) => [...earlier, format],
    ),
    new Option("--source-format <format>", "the dataset's format, where the file does not show it"),
    new Option("--limit <records>", `of each layer (default: ${TABLE_ROWS} in a table, else all)`)
      .argParser(wholeNumber)
      .conflicts("request"),
    new Option("--geometry", "add each record's geometry, as WKB in hexadecimal").conflicts(["request", "dbrequest"]),
    new Option("--config <file>", "the configuration, for --connection (default: the nearest assay.config.json)"),
    ...SOURCE_FLAGS.map((name) => new Option(`--${name} <value>`, attributeNote("source", name) ?? "as on a <source>")),
  ];
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}
