export interface Format {
  name: string;
  aliases: readonly string[];
  /** In lower case, with the dot. They show the format where a source leaves it out. */
  extensions: readonly string[];
  /** Whether a source of type database can query it. */
  sql: boolean;
  /** Whether several in one folder or zip are the feature types of one dataset. */
  merges?: boolean;
  /** The endings that replace a file's extension to name the other files of its dataset. */
  companions: (extension: string) => string[];
}

const SHAPEFILE_PARTS = [".shp", ".shx", ".dbf", ".cpg", ".prj"];
const SQLITE_EXTENSIONS = [".sqlite", ".sqlite3", ".db", ".db3", ".sl3", ".spatialite"];

const shapefileParts = (extension: string): string[] =>
  SHAPEFILE_PARTS.includes(extension) ? SHAPEFILE_PARTS.filter((part) => part !== extension) : [];
const sqliteJournals = (extension: string): string[] => [`${extension}-wal`, `${extension}-journal`];

const ONE_FILE = { sql: false, companions: (): string[] => [] };
const mapinfoParts = (extension: string): string[] =>
  ({ ".tab": [".dat", ".dbf", ".map", ".id"], ".mif": [".mid"] })[extension] ?? [];
const gmlSchema = (extension: string): string[] => (/^\.[gx]ml$/.test(extension) ? [".xsd"] : []);
const worldFiles = (extension: string): string[] => (/^\.tiff?$/.test(extension) ? [".tfw", ".tifw", ".wld"] : []);
const MAPINFO = { sql: false, merges: true, companions: mapinfoParts };

/** Each file stands alone, and a folder or zip of them is one dataset. */
const LONE_FILES = { sql: false, merges: true, companions: (): string[] => [] };

export const FORMATS = [
  {
    name: "SHAPEFILE",
    aliases: ["ESRISHAPE", "SHAPE"],
    extensions: [".shp"],
    sql: false,
    merges: true,
    companions: shapefileParts,
  },
  { name: "SPATIALITE", aliases: [], extensions: SQLITE_EXTENSIONS, sql: true, companions: sqliteJournals },
  { name: "SQLITE3", aliases: [], extensions: SQLITE_EXTENSIONS, sql: true, companions: sqliteJournals },
  {
    name: "OGCGEOPACKAGE",
    aliases: ["GEOPACKAGE", "GPKG"],
    extensions: [".gpkg"],
    sql: true,
    companions: sqliteJournals,
  },
  { name: "FILEGDB", aliases: ["OPENFILEGDB", "GEODATABASE_FILE", "GDB"], extensions: [".gdb"], ...ONE_FILE },
  { name: "GML", aliases: [], extensions: [".gml"], sql: false, companions: gmlSchema },
  { name: "GEOJSON", aliases: [], extensions: [".geojson"], ...ONE_FILE },
  { name: "FLATGEOBUF", aliases: ["FGB"], extensions: [".fgb"], ...ONE_FILE },
  { name: "MITAB", aliases: ["MAPINFO", "TAB"], extensions: [".tab"], ...MAPINFO },
  { name: "MIF", aliases: [], extensions: [".mif"], ...MAPINFO },
  { name: "OGCKML", aliases: ["KML", "KMZ"], extensions: [".kml"], ...ONE_FILE },
  {
    name: "GEOTIFF",
    aliases: ["TIFF", "COG"],
    extensions: [".tif", ".tiff"],
    sql: false,
    companions: worldFiles,
  },
  { name: "LAS", aliases: ["LAZ"], extensions: [".las", ".laz"], ...ONE_FILE },
  { name: "FFS", aliases: [], extensions: [".ffs"], sql: false, companions: () => [".fsi"] },
  { name: "CSV", aliases: ["CSV2", "TSV"], extensions: [".csv", ".tsv"], ...LONE_FILES },
  { name: "XLSXR", aliases: ["XLSX", "XLSXW", "EXCEL"], extensions: [".xlsx", ".xlsm", ".xls"], ...LONE_FILES },
  { name: "JSONL", aliases: ["NDJSON", "JSONLINES"], extensions: [".jsonl", ".ndjson"], ...LONE_FILES },
  { name: "PARQUET", aliases: ["GEOPARQUET"], extensions: [".parquet", ".geoparquet"], ...LONE_FILES },
  { name: "ACAD", aliases: ["DWG", "DXF"], extensions: [".dwg", ".dxf"], ...LONE_FILES },
  { name: "PDF2D", aliases: ["PDF"], extensions: [".pdf"], ...LONE_FILES },
  { name: "COBOL", aliases: [], extensions: [], ...ONE_FILE },
  { name: "TEXTLINE", aliases: ["TEXT"], extensions: [], ...LONE_FILES },
] as const satisfies readonly Format[];

export type FormatName = (typeof FORMATS)[number]["name"];

const namesOf = (format: Format): string[] => [format.name, ...format.aliases];

/** Every name that a source's `format` may have. */
export const FORMAT_NAMES = FORMATS.flatMap(namesOf);
export const SQL_FORMAT_NAMES = FORMATS.filter((format) => format.sql).flatMap(namesOf);

/** By name or alias, in any letter case. */
export function formatNamed(name: string): (typeof FORMATS)[number] | undefined {
  return FORMATS.find((format) => namesOf(format).includes(name.toUpperCase()));
}

/** The first format that has this file's extension. */
export function formatOfFile(file: string): (typeof FORMATS)[number] | undefined {
  return FORMATS.find((format: Format) => format.extensions.includes(extensionOf(file)));
}

/** In lower case, with the dot; empty where the name has none. Takes both kinds of slash. */
export function extensionOf(file: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(file)?.[0].toLowerCase() ?? "";
}

/** The endings that replace the extension of `dataset` to name its other files. Match them in any letter case. */
export function companionsOf(dataset: string, format?: string): string[] {
  const known = format === undefined ? formatOfFile(dataset) : formatNamed(format);
  const candidates = known ? [known] : FORMATS;
  return [...new Set(candidates.flatMap((candidate) => candidate.companions(extensionOf(dataset))))];
}

export interface RequestFunction {
  /** Without brackets. */
  name: string;
  sourceType: "file" | "datafile";
  params: "none" | "optional" | "required";
}

export const REQUESTS = [
  { name: "fileSize", sourceType: "file", params: "none" },
  { name: "featuresCount", sourceType: "datafile", params: "optional" },
  { name: "attributeValue", sourceType: "datafile", params: "required" },
  { name: "attributeValueAcross", sourceType: "datafile", params: "required" },
  { name: "featuresCountByFtAndGeometry", sourceType: "datafile", params: "optional" },
  { name: "pageCount", sourceType: "datafile", params: "none" },
  { name: "pageText", sourceType: "datafile", params: "optional" },
  { name: "layerNames", sourceType: "datafile", params: "none" },
  { name: "attributeNames", sourceType: "datafile", params: "optional" },
  { name: "extent", sourceType: "datafile", params: "optional" },
  { name: "coordinateSystem", sourceType: "datafile", params: "optional" },
  { name: "invalidGeometryCount", sourceType: "datafile", params: "optional" },
  { name: "rasterSize", sourceType: "datafile", params: "optional" },
  { name: "bandStatistics", sourceType: "datafile", params: "optional" },
  { name: "checksum", sourceType: "datafile", params: "optional" },
  { name: "checksum", sourceType: "file", params: "optional" },
] as const satisfies readonly RequestFunction[];

export type DatafileRequestName = Extract<(typeof REQUESTS)[number], { sourceType: "datafile" }>["name"];

/** In any letter case, with or without its brackets. `sourceType` decides between two of one name. */
export function requestNamed(text: string, sourceType?: string): (typeof REQUESTS)[number] | undefined {
  const name = text.replace(/\(\s*\)\s*$/, "").trim();
  const fitting = REQUESTS.filter((request) => request.name.toLowerCase() === name.toLowerCase());
  return fitting.find((request) => request.sourceType === sourceType) ?? fitting[0];
}
