import { InputError } from "../errors.ts";
import { FORMAT_NAMES, type FormatName, formatNamed, formatOfFile } from "./catalog.ts";
import type { Dataset, Reader } from "./dataset.ts";
import { ffsReader } from "./ffs.ts";
import { fileReader } from "./file-reader.ts";
import { filegdbReader } from "./geo/filegdb.ts";
import { flatgeobufReader } from "./geo/flatgeobuf.ts";
import { geojsonReader } from "./geo/geojson.ts";
import { geopackageReader } from "./geo/geopackage.ts";
import { gmlReader } from "./geo/gml.ts";
import { kmlReader } from "./geo/kml.ts";
import { lasReader } from "./geo/las.ts";
import { mifReader, tabReader } from "./geo/mapinfo/reader.ts";
import type { DatasetInput } from "./input.ts";
import { geotiffReader } from "./raster/reader.ts";
import type { ReadOptions } from "./read-options.ts";
import { shapefileReader } from "./shapefile/reader.ts";
import { spatialiteReader } from "./sqlite/spatialite.ts";
import { sqlite3Reader } from "./sqlite/sqlite3.ts";
import { datasetInZip } from "./zip-contents.ts";

/** In the order in which they are offered a dataset of unstated format. */
const READERS: Record<FormatName, Reader> = {
  SHAPEFILE: shapefileReader,
  OGCGEOPACKAGE: geopackageReader,
  SPATIALITE: spatialiteReader,
  SQLITE3: sqlite3Reader,
  FILEGDB: filegdbReader,
  OGCKML: kmlReader,
  GML: gmlReader,
  GEOJSON: geojsonReader,
  FLATGEOBUF: flatgeobufReader,
  MITAB: tabReader,
  MIF: mifReader,
  GEOTIFF: geotiffReader,
  LAS: lasReader,
  FFS: ffsReader,
  CSV: fileReader("CSV", () => import("./csv/reader.ts")),
  XLSXR: fileReader("XLSXR", () => import("./workbook/reader.ts")),
  JSONL: fileReader("JSONL", () => import("./json-lines.ts")),
  PARQUET: fileReader("PARQUET", () => import("./parquet/reader.ts")),
  ACAD: fileReader("ACAD", () => import("./cad/reader.ts")),
  PDF2D: fileReader("PDF2D", () => import("./pdf/reader.ts")),
  COBOL: {
    recognizes: async () => false,
    open: async (input, options) => (await import("./cobol/reader.ts")).openCobol(input, options),
  },
  TEXTLINE: fileReader("TEXTLINE", () => import("./text-lines.ts")),
};

const DOCUMENTS: FormatName[] = ["PDF2D", "TEXTLINE"];

export async function openDataset(input: DatasetInput, options: ReadOptions & { format?: string }): Promise<Dataset> {
  const format = options.format === undefined ? undefined : formatNamed(options.format);
  const own = input.kind === "zip" ? await datasetInZip(input, format) : input;
  const name = await formatOf(own, options.format);
  return { ...(await READERS[name].open(own, options)), input: own, format: name };
}

async function formatOf(input: DatasetInput, format: string | undefined): Promise<FormatName> {
  if (format === undefined) {
    const inFolder: FormatName[] = [];
    for (const [name, reader] of Object.entries(READERS) as [FormatName, Reader][]) {
      if (!(await reader.recognizes(input))) continue;
      if (input.kind !== "folder") return name;
      if (inFolder.length === 0 || !DOCUMENTS.includes(name)) inFolder.push(name);
    }
    if (inFolder.length > 1) throw new InputError(`it holds ${inFolder.join(" and ")} files. Set format on the source`);
    if (inFolder[0]) return inFolder[0];
  }
  const known = format === undefined ? formatOfFile(input.path) : formatNamed(format);
  if (known) return known.name;
  const problem = format === undefined ? "its format is not recognized" : `the format ${format} is unknown`;
  throw new InputError(`${problem}. The formats are ${FORMAT_NAMES.join(", ")}`);
}
