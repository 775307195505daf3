import { GeoTIFF, type GeoTIFFImage } from "geotiff";
import { InputError, messageOf } from "../../errors.ts";
import type { Dataset, Layer, Raster } from "../dataset.ts";
import { type FileBytes, slice } from "../file-bytes.ts";
import { type GdalDataset, openWithGdal } from "../gdal.ts";
import { type DatasetInput, stemOf } from "../input.ts";
import { onlyFile } from "../parts.ts";
import { fromScan } from "../scanning.ts";
import { extentOf, systemOf } from "./georeference.ts";
import { decodeLercWithMask, LERC } from "./lerc.ts";

const MAX_IMAGES = 10_000;
const WINDOW_CELLS = 1 << 22;
const ZSTD = 50000;
const FLOAT = 3;

export async function openGeotiff(input: DatasetInput): Promise<Dataset> {
  const file = onlyFile(input, "GeoTIFF");
  const bytes = input.bytesOf(file.path);
  const image = await orDamaged(() => firstImageOf(bytes));
  const layer: Layer = {
    name: stemOf(file.name),
    attributes: async () => [],
    geometryCounts: async () => ({ fme_aggregate: 1 }),
    ...fromScan(() => {
      throw new InputError("a raster has no records. Use rasterSize() or bandStatistics()");
    }),
    count: async () => 1,
    spatial: {
      coordinateSystem: async () => systemOf(image),
      extent: async () => extentOf(image, await input.files()),
    },
  };
  return { layers: [layer], raster: rasterOf(input, bytes, image) };
}

async function orDamaged<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`it is truncated, damaged or not a TIFF (${messageOf(error)})`);
  }
}

/** Every tag and block of every image, overviews too, must lie within the file. */
async function firstImageOf(bytes: FileBytes): Promise<GeoTIFFImage> {
  // A read beyond the end comes back short, so that the parser fails and does not see zeros.
  const fetch = async (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> =>
    slices.map(
      ({ offset, length }) =>
        new Uint8Array(slice(bytes, offset, Math.max(0, Math.min(length, bytes.size - offset)))).buffer,
    );
  const tiff = await GeoTIFF.fromSource({ fetch } as Parameters<typeof GeoTIFF.fromSource>[0]);
  for (let index = 0; index < MAX_IMAGES; index++) {
    const { fileDirectory: tags, isTiled } = await tiff.getImage(index);
    for (const tag of [...tags.deferredFields.keys(), ...tags.deferredArrays.keys()])
      await tags.loadValue(tag as number);
    const listOf = async (
      tag: "TileOffsets" | "TileByteCounts" | "StripOffsets" | "StripByteCounts",
    ): Promise<number[]> => Array.from((await tags.loadValue(tag)) as ArrayLike<number>, Number);
    const offsets = await listOf(isTiled ? "TileOffsets" : "StripOffsets");
    const lengths = await listOf(isTiled ? "TileByteCounts" : "StripByteCounts");
    const end = offsets.reduce((last, offset, block) => Math.max(last, offset + (lengths[block] ?? Infinity)), 0);
    if (end > bytes.size) throw new InputError(`it is truncated: it has ${bytes.size} of its ${end} bytes`);
    if (tags.nextIFDByteOffset === 0) return tiff.getImage(0);
  }
  throw new InputError(`it is damaged, or has more than ${MAX_IMAGES} images`);
}

function rasterOf(input: DatasetInput, bytes: FileBytes, image: GeoTIFFImage): Raster {
  const [width, height] = [image.getWidth(), image.getHeight()];
  const isFloat = image.getSampleFormat() === FLOAT;
  const gdal = (): Promise<GdalDataset> =>
    input.once("tiff in gdal", () => openWithGdal(input, [["raster.tif", bytes]], "GTiff", { raster: true }));

  const rows = async (band: number, top: number, count: number): Promise<ArrayLike<number>> => {
    const compression = image.fileDirectory.getValue("Compression");
    if (compression === LERC) await decodeLercWithMask(image);
    // This build of GDAL lacks both.
    if (compression === LERC || compression === ZSTD) {
      return orDamaged(() =>
        image.readRasters({ window: [0, top, width, top + count], samples: [band - 1], interleave: true }),
      );
    }
    const args = ["-of", "ENVI", "-ot", "Float64", "-b", band, "-srcwin", 0, top, width, count].map(String);
    return new Float64Array(new Uint8Array((await gdal()).translate(args, ".raw")).buffer);
  };
  return {
    width,
    height,
    bands: image.getSamplesPerPixel(),
    noData: image.getGDALNoData() ?? undefined,
    isFloat32: isFloat && image.getBitsPerSample() === 32,
    async *cells(band): AsyncGenerator<ArrayLike<number>> {
      if (!isFloat && image.getBitsPerSample() > 32)
        throw new InputError("cells of 64-bit integers cannot be read exactly");
      const fitting = Math.ceil(WINDOW_CELLS / width);
      // Whole blocks where they fit, so that none is unpacked twice.
      const step = fitting - (fitting % image.getTileHeight()) || fitting;
      for (let top = 0; top < height; top += step) yield await rows(band, top, Math.min(step, height - top));
    },
  };
}
