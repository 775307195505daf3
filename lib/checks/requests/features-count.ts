import type { Dataset } from "../../datasets/dataset.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { filesReadOf, listedLayers } from "./layers.ts";

export async function featuresCount(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const layers = listedLayers(dataset, source);
  let total = 0;
  for (const layer of layers) total += await layer.count();
  return { value: String(total), ...filesReadOf(layers) };
}

export async function featuresCountByFtAndGeometry(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const layers = listedLayers(dataset, source);
  // The null character sorts a name before any longer one that starts with it.
  const totals = new Map<string, number>();
  for (const layer of layers) {
    for (const [geometry, count] of Object.entries(await layer.geometryCounts())) {
      const key = `${layer.name}\0${geometry}`;
      if (count > 0) totals.set(key, (totals.get(key) ?? 0) + count);
    }
  }
  const items = [...totals.keys()].sort().map((key) => `${key.replace("\0", ".")}:${totals.get(key)}`);
  return { value: items.join("|"), unorderedBy: "|", ...filesReadOf(layers) };
}
