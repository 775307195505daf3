import type { Raster, Value } from "../dataset.ts";
import { shortestFloat32 } from "../float32.ts";

export const STATISTICS = ["min", "max", "mean", "stddev", "count", "nodata"] as const;

/** Of the cells that hold data. The deviation is that of the population, as in GDAL. */
export async function statisticsOf(raster: Raster, band: number): Promise<Record<(typeof STATISTICS)[number], Value>> {
  const { noData, isFloat32 } = raster;
  const missing = noData !== undefined && isFloat32 ? Math.fround(noData) : noData;
  let [min, max, sum, count, mean, squares] = [Infinity, -Infinity, 0, 0, 0, 0];
  for await (const cells of raster.cells(band)) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] as number;
      if (cell === missing || Number.isNaN(cell)) continue;
      if (cell < min) min = cell;
      if (cell > max) max = cell;
      sum += cell;
      // Welford's method: a sum of squares would lose the deviation of large, close values.
      const distance = cell - mean;
      mean += distance / ++count;
      squares += distance * (cell - mean);
    }
  }
  const shown = (value: number, write: (value: number) => string = String): Value => (count > 0 ? write(value) : null);
  const asStored = isFloat32 ? shortestFloat32 : String;
  return {
    min: shown(min, asStored),
    max: shown(max, asStored),
    mean: shown(sum / count),
    stddev: shown(Math.sqrt(squares / count)),
    count: String(count),
    nodata: String(raster.width * raster.height - count),
  };
}
