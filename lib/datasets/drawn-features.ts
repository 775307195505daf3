import { readFileSync, statSync } from "node:fs";
import { InputError } from "../errors.ts";
import type { Attribute, FmeGeometry, GeometryCounts, Layer, Value } from "./dataset.ts";
import { tableLayer } from "./tables/table-layer.ts";

const MAX_DOCUMENT_MB = 256;

/** Something drawn in a CAD or PDF file. Its shape is classed, but its coordinates are not kept. */
export interface DrawnFeature {
  geometry: FmeGeometry;
  values: Value[];
}

export function readDocument(file: string): Buffer {
  if (statSync(file).size > MAX_DOCUMENT_MB * 1e6) throw new InputError(`it is larger than ${MAX_DOCUMENT_MB} MB`);
  return readFileSync(file);
}

export function drawnLayer(name: string, attributes: Attribute[], features: () => Promise<DrawnFeature[]>): Layer {
  const layer = tableLayer<DrawnFeature>(name, async () => {
    const all = await features();
    return {
      attributes: async () => attributes,
      count: async () => all.length,
      rows: () => [all],
      value: ({ values }, column) => values[column] ?? null,
    };
  });
  return {
    ...layer,
    hidesShapes: true,
    async geometryCounts(): Promise<GeometryCounts> {
      const counts: GeometryCounts = {};
      for (const { geometry } of await features()) counts[geometry] = (counts[geometry] ?? 0) + 1;
      return counts;
    },
  };
}
