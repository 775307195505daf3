import type { GeoTIFFImage } from "geotiff";
import { InputError } from "../../errors.ts";
import { decodeText } from "../../text/decode.ts";
import type { Extent, Value } from "../dataset.ts";
import { headOf } from "../file-bytes.ts";
import { emptyExtent, widen } from "../geometry/extent.ts";
import type { DatasetFile } from "../input.ts";

const USER_DEFINED = 32767;
const PIXEL_IS_POINT = 2;

/** In a world file's order: x and y per column, x and y per row, and the origin. */
type Transform = [number, number, number, number, number, number];

export function systemOf(image: GeoTIFFImage): Value {
  const keys = image.getGeoKeys() ?? {};
  const code = keys.ProjectedCSTypeGeoKey ?? (keys.ProjCoordTransGeoKey ? USER_DEFINED : keys.GeographicTypeGeoKey);
  if (!code) return null;
  if (code !== USER_DEFINED) return `EPSG:${code}`;
  const name = keys.PCSCitationGeoKey ?? keys.GTCitationGeoKey ?? "unnamed";
  return /^(unnamed|unknown)/i.test(name) ? JSON.stringify(keys) : name;
}

/** To the outer edges of the cells. */
export function extentOf(image: GeoTIFFImage, files: DatasetFile[]): Extent {
  const own = ownTransform(image);
  const [xPerColumn, yPerColumn, xPerRow, yPerRow, x, y] = own ?? worldFileTransform(files);
  const first = !own || image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? -0.5 : 0;
  const extent = emptyExtent();
  for (const column of [first, first + image.getWidth()]) {
    for (const row of [first, first + image.getHeight()]) {
      widen(extent, x + column * xPerColumn + row * xPerRow, y + column * yPerColumn + row * yPerRow);
    }
  }
  return extent;
}

function ownTransform({ fileDirectory: tags }: GeoTIFFImage): Transform | undefined {
  const matrix = tags.getValue("ModelTransformation");
  if (matrix) return [0, 4, 1, 5, 3, 7].map((index) => matrix[index]) as Transform;
  const [scale, tiePoint] = [tags.getValue("ModelPixelScale"), tags.getValue("ModelTiepoint")];
  if (!scale || !tiePoint) return undefined;
  const [width = 0, height = 0] = scale;
  const [column = 0, row = 0, , x = 0, y = 0] = tiePoint;
  return [width, 0, 0, -height, x - column * width, y + row * height];
}

function worldFileTransform(files: DatasetFile[]): Transform {
  const file = files.find(({ name }) => /\.(tfw|tifw|wld)$/i.test(name));
  if (!file) throw new InputError("it has no georeference, and no .tfw beside it");
  const text = decodeText(headOf(file.path));
  const numbers = text.trim().replaceAll(",", ".").split(/\s+/).map(Number);
  if (numbers.length === 6 && numbers.every(Number.isFinite) && /\s$/.test(text)) return numbers as Transform;
  throw new InputError(`${file.name} is truncated or damaged: it needs six whole lines of one number each`);
}
