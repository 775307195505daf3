import { writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../errors.ts";
import type { Dataset, Layer, Reader } from "../dataset.ts";
import { bytesOf, type FileBytes } from "../file-bytes.ts";
import { type GdalDataset, type GdalLayer, openWithGdal } from "../gdal.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../input.ts";
import { onlyFile, partOf } from "../parts.ts";
import { copiedLayer, fieldsOf } from "./copied-layer.ts";
import { beginsWith, xmlPieces } from "./text-pieces.ts";

const NAMESPACE = /opengis\.net\/gml/;
const OPEN_OPTIONS = ["WRITE_GFS=NO", "DOWNLOAD_SCHEMA=NO", "READ_MODE=STANDARD"];
/** GDAL knows GML by its first bytes, where a file may have a long comment instead. */
const PROLOGUE = "<!-- http://www.opengis.net/gml -->";
const EMPTY_COLLECTION = Buffer.from(
  '<gml:FeatureCollection xmlns:gml="http://www.opengis.net/gml"></gml:FeatureCollection>',
);

export const gmlReader: Reader = {
  recognizes: async (input) => input.kind === "file" && /\.xml$/i.test(input.path) && beginsWith(input.path, NAMESPACE),
  open: (input, { encoding }) => input.once(`gml ${encoding}`, () => open(input, encoding)),
};

/**
 * Features are read without the schema, as text, since its types would round long decimals.
 * The schema adds the types, and the feature types and attributes that the file happens not to use.
 */
async function open(input: DatasetInput, encoding: string | undefined): Promise<Dataset> {
  const file = onlyFile(input, "GML");
  const warnings = new Set<string>();
  const asUtf8 = async (part: DatasetFile, override?: string): Promise<FileBytes> => {
    const copy = path.join(input.scratchFolder(), "utf-8");
    let isGml = false;
    const pieces = async function* (): AsyncGenerator<string> {
      yield PROLOGUE;
      for await (const piece of xmlPieces(part, override, warnings)) {
        isGml ||= NAMESPACE.test(piece);
        yield piece;
      }
    };
    await writeFile(copy, pieces());
    if (part === file && !isGml) throw new InputError("it is XML, but not GML: it does not use GML's namespace");
    return input.bytesOf(copy);
  };
  const openGml = (files: Record<string, FileBytes>): Promise<GdalDataset> =>
    openWithGdal(input, Object.entries(files), "GML", { open: OPEN_OPTIONS });

  const features = await asUtf8(file, encoding);
  const gdal = await openGml({ "features.gml": features });
  const found = gdal.layers({ counted: true });
  const xsd = partOf(await input.files(), stemOf(file.name), ".xsd");
  const schema = xsd && (await openGml({ "schema.gml": bytesOf(EMPTY_COLLECTION), "schema.xsd": await asUtf8(xsd) }));
  const declared = schema?.layers() ?? [];

  const layerOf = (described: GdalLayer): Layer => {
    const typed = declared.filter(({ name }) => name === described.name).flatMap(fieldsOf);
    const fields = fieldsOf(described).map((own) => {
      const name = writtenName(own.name, described.fields);
      return { name, type: typed.find((field) => field.name === name)?.type ?? own.type };
    });
    const absent = typed.filter(({ name }) => !isAmong(fields, name));
    return copiedLayer(input, gdal, described, { declared: described.featureCount, fields, absent, warnings });
  };
  const unused = schema
    ? declared.filter(({ name }) => !isAmong(found, name)).map((one) => copiedLayer(input, schema, one))
    : [];
  return { layers: [...found.map(layerOf), ...unused] };
}

const isAmong = (items: { name: string }[], name: string): boolean => items.some((item) => item.name === name);

/** GDAL adds underscores to a name that differs from an earlier one only in letter case. */
function writtenName(name: string, fields: { name: string }[]): string {
  const bare = name.replace(/_+$/, "");
  const hasTwin = fields.some((field) => field.name.toLowerCase() === bare.toLowerCase());
  return hasTwin && !isAmong(fields, bare) ? bare : name;
}
