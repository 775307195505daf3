import type { Records, Value } from "../../../datasets/dataset.ts";
import { InputError } from "../../../errors.ts";
import type { DatafileSource } from "../../../scenario/model.ts";
import type { Field } from "../../../tables/column-types.ts";
import { type Origin, type TableInput, tableInput } from "../../../tables/origins.ts";
import { readLines } from "../../../text/lines.ts";
import type { CompareCheck } from "../model.ts";
import { ESCAPE, FORMAT_VERSION, TITLE, TYPE_SUFFIX, unescaped } from "./cells.ts";

const FIRST_LINE = new RegExp(`^"?${TITLE} (?<version>\\d+)(?: crs=(?<system>[^",;\\t]*))?"?(?<delimiter>[,;\\t])?`);

/** What it says beside its records is known once it is open. */
export interface Baseline extends TableInput {
  /** Assay wrote it. Otherwise it is a plain CSV. */
  isOwn: boolean;
  /** The names of its masked fields. */
  digests: Set<string>;
}

export function baselineInput({ baseline: name = "", place }: CompareCheck, path: string): Baseline {
  const source: DatafileSource = { type: "datafile", format: "CSV", dataset: name, request: "", place };
  const baseline: Baseline = {
    name,
    isOwn: false,
    digests: new Set(),
    async open(inputAt): Promise<Origin> {
      if (inputAt(path).kind !== "file") throw new InputError("a baseline must be one CSV file");
      const [title = "", header = ""] = await firstLinesOf(path);
      const { version, system, delimiter = delimiterIn(header) } = FIRST_LINE.exec(title)?.groups ?? {};
      if (version === undefined) return tableInput({ source, path }).open(inputAt);
      if (Number(version) > FORMAT_VERSION) {
        throw new InputError(
          `it is a baseline of format ${version}, and this Assay reads format ${FORMAT_VERSION}. Upgrade Assay`,
        );
      }
      baseline.isOwn = true;
      // A spreadsheet that saves with semicolons also writes decimal commas.
      const options = { header: "2", delimiter, decimal: delimiter === "," ? ("none" as const) : undefined };
      const csv = await tableInput({ source: { ...source, ...options }, path }).open(inputAt);
      const fields = csv.fields.map((field) => fieldIn(field.name, baseline.digests));
      return {
        fields,
        async *scan(wanted): AsyncGenerator<Records> {
          for await (const { rows, warnings } of csv.scan(
            csv.fields.filter((_, at) => wanted.includes(fields[at] as Field)),
          )) {
            yield { rows: rows.map((row) => row.map(unescaped)), warnings };
          }
        },
        csv: csv.csv && { ...csv.csv, escape: ESCAPE },
        coordinateSystem: system === undefined ? undefined : async (): Promise<Value> => unescaped(system || null),
      };
    },
  };
  return baseline;
}

function fieldIn(heading: string, digests: Set<string>): Field {
  const type = TYPE_SUFFIX.exec(heading)?.[1] ?? "text";
  const name = unescaped(heading.replace(TYPE_SUFFIX, "")) ?? "";
  if (type === "masked") digests.add(name);
  if (type === "number" || type === "date" || type === "geometry") return { name, type };
  return { name, type: "text", isBoolean: type === "boolean" };
}

const delimiterIn = (header: string): string => /[,;\t]/.exec(header.replace(/"[^"]*"/g, ""))?.[0] ?? ",";

async function firstLinesOf(file: string): Promise<string[]> {
  const lines: string[] = [];
  for await (const batch of readLines(file)) if (lines.push(...batch.slice(0, 2)) >= 2) break;
  return lines;
}
