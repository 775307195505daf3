import type { Dataset } from "../../datasets/dataset.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { commonValue, filesReadOf, listedLayers, requireWhole } from "./layers.ts";

export async function layerNames(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const layers = await requireWhole(listedLayers(dataset, source));
  const names = [...new Set(layers.map(({ name }) => name))].sort();
  return { value: names.join("|"), unorderedBy: "|", ...filesReadOf(layers) };
}

export function attributeNames(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  return commonValue(listedLayers(dataset, source), "attributes", async (layer) =>
    (await layer.attributes()).map(({ name }) => name).join("|"),
  );
}
