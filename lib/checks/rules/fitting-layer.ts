import { openDataset } from "../../datasets/readers.ts";
import { InputError } from "../../errors.ts";
import { type Origin, type TableInput, tableInput } from "../../tables/origins.ts";
import { scopeOf } from "../requests/layers.ts";
import { listed, named } from "../requests/names.ts";
import type { WholeInput } from "../whole/job.ts";
import type { Rule } from "./model.ts";
import { fieldsIn, partsOf } from "./parts.ts";

const NO_FIELDS: Origin = { fields: [], async *scan(): AsyncGenerator<never> {} };

/** A value check may read a raster, or several layers. Rules that go by their fields take the layer that has them. */
export function fittingLayer(observed: WholeInput, rules: Rule[]): TableInput {
  const { source, path } = observed;
  if (source.type !== "datafile" || !rules.every(({ ifFieldsExist }) => ifFieldsExist)) return tableInput(observed);
  return {
    name: source.dataset,
    async open(inputAt): Promise<Origin> {
      const dataset = await openDataset(inputAt(path), source);
      const fitting: { name: string; origin: Origin }[] = [];
      for (const layer of dataset.raster ? [] : scopeOf(dataset, source).whole) {
        if (layer.headerOnly) continue;
        const origin = await tableInput({ source: { ...source, layer: layer.name }, path }).open(inputAt);
        const has = (field: string): boolean => named(origin.fields, field).length > 0;
        if (rules.some((rule) => partsOf(rule).flatMap(fieldsIn).every(has)))
          fitting.push({ name: layer.name, origin });
      }
      if (fitting.length <= 1) return fitting[0]?.origin ?? NO_FIELDS;
      throw new InputError(
        `shared rules fit several of its feature types: ${listed(fitting)}. Set layer on the source, or withoutrules on the test`,
      );
    },
  };
}
