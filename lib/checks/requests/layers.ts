import type { Dataset, Layer, Value } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { listed, named, phrasesOf } from "./names.ts";

/** The layers that a source may name, and those that it means when its requestparams name none. */
export function scopeOf(dataset: Dataset, { layer }: DatafileSource): { nameable: Layer[]; whole: Layer[] } {
  if (layer === undefined) return { nameable: dataset.layers, whole: dataset.layers.filter((one) => !one.onlyByName) };
  const layers = named(dataset.layers, layer);
  if (layers.length === 0) throw noSuchLayer(layer, dataset.layers);
  return { nameable: layers, whole: layers };
}

/** The layers of a source whose requestparams are a list of feature types. */
export function listedLayers(dataset: Dataset, source: DatafileSource): Layer[] {
  const { nameable, whole } = scopeOf(dataset, source);
  const phrases = phrasesOf(source.requestParams ?? "");
  if (phrases.length === 0) return whole;

  // The ways to read the words before each index as names. Two are enough to show an ambiguity.
  const readings: Layer[][][] = [[[]]];
  for (const [start, candidates] of phrases.entries()) {
    for (const { text, end } of readings[start] ? candidates : []) {
      const layers = named(nameable, text);
      const longer = layers.length > 0 ? readings[start]?.map((before) => [...before, ...layers]) : undefined;
      if (longer) readings[end] = [...(readings[end] ?? []), ...longer].slice(0, 2);
    }
  }
  const [reading, rival] = readings[phrases.length] ?? [];
  if (!reading) throw noSuchLayer(phrases[readings.length - 1]?.[0]?.text ?? "", nameable);
  if (rival) {
    throw new InputError(
      `requestparams could mean [${listed(reading)}] or [${listed(rival)}]. Put each name in quotes`,
    );
  }
  const identities = reading.map((layer) => layer.identity ?? layer);
  return reading.filter((layer, index) => identities.indexOf(layer.identity ?? layer) === index);
}

export function filesReadOf(layers: Layer[]): Pick<ObservedValue, "filesRead"> {
  const filesRead = layers.flatMap((layer) => layer.files ?? []);
  return filesRead.length > 0 ? { filesRead } : {};
}

/** Counting reads a layer to its end. An answer that comes from a header must not hide damage after it. */
export async function requireWhole(layers: Layer[]): Promise<Layer[]> {
  for (const layer of layers) await layer.count();
  return layers;
}

/** The answer that all these layers give. */
export async function commonValue(
  layers: Layer[],
  what: string,
  answerOf: (layer: Layer) => Promise<Value>,
): Promise<ObservedValue> {
  const answers = new Map<Value, Layer>();
  for (const layer of await requireWhole(layers)) answers.set(await answerOf(layer), layer);
  const [value, rival] = answers.keys();
  if (value === undefined) throw new InputError("it has no feature type");
  if (rival !== undefined) {
    throw new InputError(
      `${listed([...answers.values()])} have different ${what}. Name one feature type in requestparams`,
    );
  }
  return { value, ...filesReadOf(layers) };
}

function noSuchLayer(name: string, layers: Layer[]): InputError {
  return new InputError(`there is no feature type ${name}. The feature types are: ${listed(layers)}`);
}
