import type { FormatName } from "./catalog.ts";
import type { Dialect } from "./csv/dialect.ts";
import type { DatasetInput } from "./input.ts";
import type { ReadOptions } from "./read-options.ts";
import type { Value } from "./value.ts";

export type { Value };

export type FmeGeometry = "fme_point" | "fme_line" | "fme_polygon" | "fme_donut" | "fme_aggregate" | "fme_undefined";
export type GeometryCounts = Partial<Record<FmeGeometry, number>>;

export interface Attribute {
  name: string;
  /** As the format declares it. */
  type: string;
  /** Its other names, such as a COBOL field's qualified ones. */
  aliases?: string[];
  /** Where it is stored in so many bytes: the name under which `scan` gives them, as x'61A5'. */
  bytes?: { name: string; length: number };
  /** It is a number, which `scan` gives as its bytes where those are no number. */
  mayBeBytes?: boolean;
}

/** What FME calls a feature type. */
export interface Layer {
  name: string;
  /** Read when a source names it, but no part of "the whole dataset": a view, for example. */
  onlyByName?: boolean;
  /** The same object in the layers that are one table under several names. */
  identity?: object;
  /** Its attributes and records cannot be read, as in a point cloud. */
  headerOnly?: boolean;
  /** Its own files, where the dataset is a folder of separate datasets. */
  files?: string[];
  attributes(): Promise<Attribute[]>;
  count(): Promise<number>;
  geometryCounts(): Promise<GeometryCounts>;
  /** These attributes of at most `limit` records, in stored order. */
  records(attributes: string[], skip: number, limit: number): Promise<Records>;
  /** These attributes of every record, in stored order, a batch at a time and in constant memory. */
  scan(attributes: string[], options?: ScanOptions): AsyncIterable<Records>;
  /** The same as `scan`, where the layer is faster at writing CSV than at making strings. */
  csvRows?(attributes: string[]): Iterable<CsvRows>;
  /** Absent where the layer cannot hold geometry. */
  spatial?: Spatial;
  /** Its records are drawn, but their coordinates cannot be read. */
  hidesShapes?: boolean;
  /** Lets another program read the file of a CSV layer directly. */
  csv?: { path: string; dialect(): Promise<Dialect> };
  /** The text of each page of the document that it is in. The layers of one document share one array. */
  pages?: string[];
}

export interface ScanOptions {
  /** Adds each record's geometry as its last value: ISO WKB in hexadecimal, or null. Needs `spatial`. */
  geometry?: boolean;
}

export interface Spatial {
  /** Such as EPSG:2154; the system's name where it has no code; null where the dataset declares none. */
  coordinateSystem(): Promise<Value>;
  /** Only where it does not follow from the geometries that `scan` gives. Undefined where it is empty. */
  extent?(): Promise<Extent | undefined>;
}

export type Extent = [xmin: number, ymin: number, xmax: number, ymax: number];

export interface Records {
  rows: Value[][];
  warnings?: string[];
}

/** Lines that start with the record's number, from 1. A null is an empty cell without quotes. */
export interface CsvRows {
  /** It may be written over once the next is asked for. */
  text: Uint8Array;
  count: number;
  /** No line has more bytes. */
  longest: number;
  /** Within values. */
  hasLineEnds: boolean;
  warnings?: string[];
}

export interface Raster {
  width: number;
  height: number;
  bands: number;
  noData?: number;
  isFloat32: boolean;
  /** Of a band from 1, some rows at a time. */
  cells(band: number): AsyncIterable<ArrayLike<number>>;
}

export interface Dataset {
  layers: Layer[];
  raster?: Raster;
  /** Where each field lies in a record, as a heading and rows. */
  layout?(): string[][];
  /** Set by `openDataset`. For a dataset in a zip, it is the part that was read. */
  input?: DatasetInput;
  /** Set by `openDataset`. */
  format?: FormatName;
  /** These columns of at most `limit` rows of a user's query. Columns are found in any letter case. */
  query?(sql: string, columns: string[], limit: number): Promise<Value[][]>;
  /** Every column of a user's query, a batch at a time. Present where `query` is. */
  scanQuery?(sql: string, limit?: number): { columns: string[]; batches: AsyncIterable<Records> };
}

/** A reader throws InputError with a message that leaves out the dataset's name. */
export interface Reader {
  /** Whether a dataset of unstated format is of this one. */
  recognizes(input: DatasetInput): Promise<boolean>;
  /** Called for each source: costly work goes through `input.once`. */
  open(input: DatasetInput, options: ReadOptions): Promise<Dataset>;
}
