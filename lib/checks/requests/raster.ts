import type { Dataset, Raster } from "../../datasets/dataset.ts";
import { STATISTICS, statisticsOf } from "../../datasets/raster/statistics.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { splitChoice } from "./choice.ts";
import { scopeOf } from "./layers.ts";

const DIMENSIONS = ["width", "height", "bands"] as const;

export async function rasterSize(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const raster = rasterOf(dataset, source);
  const { choice, rest } = splitChoice(source.requestParams, DIMENSIONS);
  if (rest) throw new InputError(`requestparams may be one of ${DIMENSIONS.join(", ")}, and not "${rest}"`);
  return { value: choice ? String(raster[choice]) : `${raster.width}x${raster.height}` };
}

export async function bandStatistics(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const raster = rasterOf(dataset, source);
  const { choice, rest } = splitChoice(source.requestParams, STATISTICS);
  const band = rest === "" && raster.bands === 1 ? 1 : Number(/^\d+$/.exec(rest)?.[0]);
  if (!(band >= 1 && band <= raster.bands)) {
    throw new InputError(
      `requestparams needs a band from 1 to ${raster.bands}, and may have one of ${STATISTICS.join(", ")}, such as "1 mean"`,
    );
  }
  const statistics = await statisticsOf(raster, band);
  const value = choice ? statistics[choice] : STATISTICS.map((name) => `${name}:${statistics[name] ?? ""}`).join("|");
  return { value, reading: `${choice ?? "statistics"} of band ${band}` };
}

function rasterOf(dataset: Dataset, source: DatafileSource): Raster {
  if (!dataset.raster) throw new InputError(`${source.request}() needs a raster, such as a GeoTIFF`);
  // Refuses a layer that is not there.
  scopeOf(dataset, source);
  return dataset.raster;
}
