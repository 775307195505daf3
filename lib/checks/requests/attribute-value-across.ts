import type { Dataset } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { filesReadOf, listedLayers } from "./layers.ts";
import { listed, named } from "./names.ts";

const PARAMS = /^(?:"([^"]*)"|'([^']*)'|([^\s,;]+))[\s,;]+(0*[1-9]\d{0,14})(?:[\s,;]+(.*))?$/s;

/** rTest 1's attributeValue: one counter runs through the feature types, in the dataset's order. */
export async function attributeValueAcross(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const [, doubleQuoted, singleQuoted, bare, row, featureTypes] = PARAMS.exec(source.requestParams ?? "") ?? [];
  const name = doubleQuoted ?? singleQuoted ?? bare;
  if (name === undefined) {
    const form = 'an attribute, a row from 1 and then any feature types, such as "name 1 roads paths"';
    throw new InputError(`requestparams "${source.requestParams}" needs ${form}`);
  }
  const chosen = listedLayers(dataset, { ...source, requestParams: featureTypes });
  const layers = dataset.layers.filter((layer) => chosen.includes(layer));
  let before = 0;
  for (const [index, layer] of layers.entries()) {
    const [count, skip] = [await layer.count(), Number(row) - 1 - before];
    before += count;
    if (skip >= count) continue;
    const attributes = await layer.attributes();
    const attribute = named(attributes, name)[0]?.name;
    if (attribute === undefined) {
      throw new InputError(`row ${row} is in ${layer.name}, which has no ${name}. It has: ${listed(attributes)}`);
    }
    const { rows, warnings = [] } = await layer.records([attribute], skip, 1);
    const value = rows[0]?.[0];
    if (value === undefined) throw new InputError(`row ${skip + 1} of ${layer.name} cannot be read`);
    const reading = `attribute ${attribute} of row ${skip + 1} of ${layer.name}`;
    return { value, reading, ...filesReadOf(layers.slice(0, index + 1)), ...(warnings.length > 0 && { warnings }) };
  }
  throw new InputError(`there is no row ${row} in ${listed(layers)}, with ${before} in all`);
}
