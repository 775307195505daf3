import path from "node:path";
import { InputError } from "../../../errors.ts";
import { extensionOf } from "../../catalog.ts";
import type { Dataset, Layer, Reader } from "../../dataset.ts";
import { bytesOf } from "../../file-bytes.ts";
import { type GdalDataset, type GdalLayer, openWithGdal } from "../../gdal.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../../input.ts";
import { requiredPart } from "../../parts.ts";
import { copiedLayer } from "../copied-layer.ts";
import { beginsWith } from "../text-pieces.ts";
import { prepareMif } from "./mif.ts";
import { prepareTab } from "./tab.ts";

export const tabReader = readerOf(".tab", ".id");
export const mifReader = readerOf(".mif", ".mid");

/** A file with the `telltale` ending shows a table whose main file is missing. */
function readerOf(extension: string, telltale: string): Reader {
  const isMain = (file: DatasetFile): boolean =>
    extensionOf(file.name) === extension && (extension !== ".tab" || beginsWith(file.path, /^\s*!table/i));
  return {
    recognizes: async (input) => (await input.files()).slice(0, input.kind === "file" ? 1 : undefined).some(isMain),

    async open(input, { encoding }): Promise<Dataset> {
      const files = await input.files();
      const mains =
        input.kind === "file"
          ? files.slice(0, 1).filter(({ name }) => /\.(tab|mif)$/i.test(name))
          : files
              .filter(({ name }) => [extension, telltale].includes(extensionOf(name)))
              .map(({ name }) => requiredPart(files, stemOf(name), extension));
      if (mains.length === 0)
        throw new InputError(`it is not a MapInfo table: name a ${extension}, or a folder or zip of them`);
      const layers: Layer[] = [];
      for (const main of new Set(mains)) {
        layers.push(await input.once(`mapinfo ${main.name} ${encoding}`, () => layerOf(input, main, encoding)));
      }
      return { layers };
    },
  };
}

async function layerOf(input: DatasetInput, main: DatasetFile, encoding: string | undefined): Promise<Layer> {
  const stem = stemOf(main.name);
  const { files, ...how } = await (extensionOf(main.name) === ".tab" ? prepareTab : prepareMif)(input, main, encoding);
  // GDAL takes a layer's name from its file.
  const name = path.posix.basename(stem);
  const named = Object.entries(files).map(([part, bytes]): [string, typeof bytes] => [name + part, bytes]);
  const gdal = await openWithGdal(input, named, "MapInfo File");
  const described = gdal.layers()[0] as GdalLayer;
  if (".mif" in files && described.geometryFields.length > 0)
    described.geometryFields = await placedFields(input, gdal);
  const layer = { ...copiedLayer(input, gdal, described, how), name };
  if (input.kind !== "folder") return layer;
  const all = await input.files();
  return { ...layer, files: Object.keys(files).map((part) => requiredPart(all, stem, part).name) };
}

/** GDAL leaves CoordSys out of a MIF's description, but gives it to an empty copy. */
async function placedFields(input: DatasetInput, gdal: GdalDataset): Promise<GdalLayer["geometryFields"]> {
  const empty = gdal.translate(["-f", "GPKG", "-limit", "0", "-nln", "empty"], ".gpkg");
  const copy = await openWithGdal(input, [["empty.gpkg", bytesOf(empty)]], "GPKG");
  return (copy.layers()[0] as GdalLayer).geometryFields;
}
