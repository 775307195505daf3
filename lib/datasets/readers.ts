import { InputError } from "../errors.ts";
import { FORMAT_NAMES, type FormatName, formatNamed, formatOfFile } from "./catalog.ts";
import type { Dataset, Reader, ReadOptions } from "./dataset.ts";
import { ffsReader } from "./ffs.ts";
import { fileReader } from "./file-reader.ts";
import type { DatasetInput } from "./input.ts";
import { shapefileReader } from "./shapefile/reader.ts";
import { spatialiteReader } from "./sqlite/spatialite.ts";
import { sqlite3Reader } from "./sqlite/sqlite3.ts";
import { datasetInZip } from "./zip-contents.ts";

/** In the order in which they are offered a dataset of unstated format. */
const READERS: Record<FormatName, Reader> = {
  SHAPEFILE: shapefileReader,
  SPATIALITE: spatialiteReader,
  SQLITE3: sqlite3Reader,
  FFS: ffsReader,
  CSV: fileReader("CSV", () => import("./csv/reader.ts")),
  XLSXR: fileReader("XLSXR", () => import("./workbook/reader.ts")),
  JSONL: fileReader("JSONL", () => import("./json-lines.ts")),
  PARQUET: fileReader("PARQUET", () => import("./parquet/reader.ts")),
  ACAD: fileReader("ACAD", () => import("./cad/reader.ts")),
  PDF2D: fileReader("PDF2D", () => import("./pdf/reader.ts")),
  TEXTLINE: fileReader("TEXTLINE", () => import("./text-lines.ts")),
};

export async function openDataset(input: DatasetInput, options: ReadOptions & { format?: string }): Promise<Dataset> {
  const format = options.format === undefined ? undefined : formatNamed(options.format);
  const own = input.kind === "zip" ? await datasetInZip(input, format) : input;
  return (await readerOf(own, options.format)).open(own, options);
}

async function readerOf(input: DatasetInput, format: string | undefined): Promise<Reader> {
  if (format === undefined) {
    for (const reader of Object.values(READERS)) {
      if (await reader.recognizes(input)) return reader;
    }
  }
  const known = format === undefined ? formatOfFile(input.path) : formatNamed(format);
  if (known) return READERS[known.name];
  const problem = format === undefined ? "its format is not recognized" : `the format ${format} is unknown`;
  throw new InputError(`${problem}. The formats are ${FORMAT_NAMES.join(", ")}`);
}
