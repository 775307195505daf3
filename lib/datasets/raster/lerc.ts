import { inflateSync } from "node:zlib";
import { addDecoder, BaseDecoder, type GeoTIFFImage } from "geotiff";
// @ts-expect-error The package has no types.
import Lerc from "lerc";
import { ZSTDDecoder } from "zstddec";

export const LERC = 34887;
const [DEFLATE, ZSTD] = [1, 2];
const INTERLEAVED = 1;

interface Block {
  pixels: [Float32Array | Float64Array | Int32Array];
  /** 0 for each cell without data. */
  mask?: Uint8Array | null;
}

/** LERC stores NaN as a mask, which the geotiff package's own decoder drops: such cells would count as 0. */
export async function decodeLercWithMask({ fileDirectory }: GeoTIFFImage): Promise<void> {
  const [, outerCompression] = ((await fileDirectory.loadValue("LercParameters")) ?? []) as number[];
  const zstd = new ZSTDDecoder();
  await zstd.init();

  class MaskedLercDecoder extends BaseDecoder {
    override decodeBlock(buffer: ArrayBufferLike): ArrayBufferLike {
      let bytes: Uint8Array = new Uint8Array(buffer);
      if (outerCompression === DEFLATE) bytes = inflateSync(bytes);
      if (outerCompression === ZSTD) bytes = zstd.decode(bytes);
      const returnPixelInterleavedDims = this.parameters.planarConfiguration === INTERLEAVED;
      const { pixels, mask }: Block = Lerc.decode(new Uint8Array(bytes).buffer, { returnPixelInterleavedDims });
      const [cells] = pixels;
      if (mask && (cells instanceof Float32Array || cells instanceof Float64Array)) {
        const samples = cells.length / mask.length;
        for (let cell = 0; cell < mask.length; cell++) {
          if (!mask[cell]) cells.fill(NaN, cell * samples, (cell + 1) * samples);
        }
      }
      return cells.buffer;
    }
  }
  addDecoder(LERC, async () => MaskedLercDecoder);
}
