import path from "node:path";
import { InputError } from "../../errors.ts";
import { decodeText } from "../../text/decode.ts";
import { extensionOf } from "../catalog.ts";
import type { Attribute, Dataset, GeometryCounts, Layer, Reader, ReadOptions, Records } from "../dataset.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../input.ts";
import { decodeStored } from "../text-decoder.ts";
import { declaredEncoding } from "./code-page.ts";
import { type Field, readRecords, scanTable, type Table } from "./dbf.ts";
import { fieldValue } from "./dbf-values.ts";
import { scanShapes } from "./shapes.ts";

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

/** Letter case is ignored, but decides between files that differ in nothing else. */
function partOf(files: DatasetFile[], stem: string, extension: string): DatasetFile | undefined {
  const fitting = files.filter((file) => file.name.toLowerCase() === (stem + extension).toLowerCase());
  const exact = fitting.filter((file) => stemOf(file.name) === stem);
  const chosen = exact.length > 0 ? exact : fitting;
  if (chosen.length > 1)
    throw new InputError(`${chosen.map((file) => file.name).join(" and ")} differ only in letter case`);
  return chosen[0];
}

function layerOf(input: DatasetInput, files: DatasetFile[], stem: string, options: ReadOptions): Layer {
  const required = (extension: string): DatasetFile => {
    const file = partOf(files, stem, extension);
    if (!file) throw new InputError(`${stem}${extension} is missing`);
    return file;
  };
  const scanned = (): Promise<{ table: Table; counts: GeometryCounts }> =>
    input.once(`shapefile ${stem}`, () => {
      const [shp, shx, table] = [required(".shp"), required(".shx"), scanTable(required(".dbf"))];
      return { table, counts: scanShapes(shp, shx, table) };
    });
  const described = async (): Promise<{ table: Table; encoding?: string; nameOf(field: Field): string }> => {
    const { table } = await scanned();
    const encoding = options.encoding ?? declaredEncoding(partOf(files, stem, ".cpg"), table.languageByte);
    return { table, encoding, nameOf: (field) => decodeText(field.name, encoding).trim() };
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
      const { table, encoding, nameOf } = await described();
      const fields = attributes.map((name) => {
        const [field, ...others] = table.fields.filter((candidate) => nameOf(candidate) === name);
        if (field && others.length === 0) return field;
        throw new InputError(`${table.file.name} has ${field ? "several attributes named" : "no attribute"} ${name}`);
      });
      const warnings = new Set<string>();
      const rows = readRecords(table, skip, limit).map((record) =>
        fields.map((field) => fieldValue(record, field, (bytes) => decodeStored(bytes, encoding, warnings))),
      );
      return { rows, warnings: [...warnings] };
    },
  };
}
