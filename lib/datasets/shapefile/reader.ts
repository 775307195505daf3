import path from "node:path";
import { InputError } from "../../errors.ts";
import { decodeText } from "../../text/decode.ts";
import { extensionOf } from "../catalog.ts";
import type { Attribute, Dataset, GeometryCounts, Layer, Reader, Records, Value } from "../dataset.ts";
import { headOf } from "../file-bytes.ts";
import { systemOfWkt } from "../geometry/coordinate-system.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../input.ts";
import { partOf, requiredPart } from "../parts.ts";
import type { ReadOptions } from "../read-options.ts";
import { decodeStored } from "../text-decoder.ts";
import { declaredEncoding } from "./code-page.ts";
import { type Field, recordBatches, scanTable, type Table } from "./dbf.ts";
import { fieldValue } from "./dbf-values.ts";
import { shapeWkb } from "./shape-wkb.ts";
import { shapesOf } from "./shapes.ts";

const MAX_PRJ_BYTES = 1 << 16;

export const shapefileReader: Reader = {
  recognizes: async (input) => (await input.files()).some((file) => extensionOf(file.name) === ".shp"),

  async open(input, options): Promise<Dataset> {
    const files = await input.files();
    // An index without its .shp is a shapefile with a part missing. A lone .dbf is only a table.
    const stems = new Set(
      files.filter((file) => /\.sh[px]$/i.test(file.name)).map((file) => ownStem(file, files, input)),
    );
    if (stems.size === 0) {
      throw new InputError(
        input.kind === "file" ? "it is not a shapefile: name a .shp, a folder or a .zip" : "it holds no shapefile",
      );
    }
    return { layers: [...stems].map((stem) => layerOf(input, files, stem, options)) };
  },
};

function ownStem(file: DatasetFile, files: DatasetFile[], input: DatasetInput): string {
  const named = input.kind === "file" ? files[0] : partOf(files, stemOf(file.name), ".shp");
  return stemOf((named ?? file).name);
}

function layerOf(input: DatasetInput, files: DatasetFile[], stem: string, options: ReadOptions): Layer {
  const required = (extension: string): DatasetFile => requiredPart(files, stem, extension);
  const scanned = (): Promise<{ table: Table; counts: GeometryCounts }> =>
    input.once(`shapefile ${stem}`, () => {
      const [shp, shx, table] = [required(".shp"), required(".shx"), scanTable(required(".dbf"))];
      const counts: GeometryCounts = {};
      for (const { geometry } of shapesOf(shp, shx, table)) counts[geometry] = (counts[geometry] ?? 0) + 1;
      return { table, counts };
    });
  const described = async (): Promise<{ table: Table; encoding?: string; nameOf(field: Field): string }> => {
    const { table } = await scanned();
    const encoding = options.encoding ?? declaredEncoding(partOf(files, stem, ".cpg"), table.languageByte);
    return { table, encoding, nameOf: (field) => decodeText(field.name, encoding).trim() };
  };
  const readerOf = async (attributes: string[]): Promise<{ table: Table; read(records: Buffer[]): Records }> => {
    const { table, encoding, nameOf } = await described();
    const fields = attributes.map((name) => {
      const [field, ...others] = table.fields.filter((candidate) => nameOf(candidate) === name);
      if (field && others.length === 0) return field;
      throw new InputError(`${table.file.name} has ${field ? "several attributes named" : "no attribute"} ${name}`);
    });
    const warnings = new Set<string>();
    const decode = (bytes: Buffer): string => decodeStored(bytes, encoding, warnings);
    const rowOf = (record: Buffer): Value[] => fields.map((field) => fieldValue(record, field, decode));
    return { table, read: (records) => ({ rows: records.map(rowOf), warnings: [...warnings] }) };
  };

  return {
    name: path.posix.basename(stem),
    get files(): string[] | undefined {
      return input.kind === "folder" ? [".shp", ".shx", ".dbf"].map((part) => required(part).name) : undefined;
    },
    async attributes(): Promise<Attribute[]> {
      const { table, nameOf } = await described();
      return table.fields.map((field) => ({
        name: nameOf(field),
        type: `${field.type}(${field.width}${field.decimals > 0 ? `,${field.decimals}` : ""})`,
      }));
    },
    count: async () => Object.values((await scanned()).counts).reduce((sum, count) => sum + count, 0),
    geometryCounts: async () => (await scanned()).counts,
    async records(attributes, skip, limit): Promise<Records> {
      const { table, read } = await readerOf(attributes);
      const records: Buffer[] = [];
      for (const batch of recordBatches(table, skip)) if (records.push(...batch) >= limit) break;
      return read(records.slice(0, limit));
    },
    async *scan(attributes, { geometry } = {}): AsyncGenerator<Records> {
      const { table, read } = await readerOf(attributes);
      const shapes = shapesOf(required(".shp"), required(".shx"), table);
      try {
        for (const batch of recordBatches(table, 0)) {
          const records = read(batch);
          if (geometry) for (const row of records.rows) row.push(shapeWkb(shapes.next().value));
          yield records;
        }
      } finally {
        shapes.return(undefined);
      }
    },
    spatial: {
      async coordinateSystem(): Promise<Value> {
        const prj = partOf(files, stem, ".prj");
        const wkt = prj && decodeText(headOf(prj.path, MAX_PRJ_BYTES)).trim();
        return wkt ? systemOfWkt(input, wkt, prj.name) : null;
      },
    },
  };
}
