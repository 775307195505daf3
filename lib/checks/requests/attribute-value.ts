import type { Dataset, Layer } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { filesReadOf, scopeOf } from "./layers.ts";
import { listed, named, type Phrase, phrasesOf } from "./names.ts";

const MAX_LAYERS_DESCRIBED = 5;

interface Guess {
  row: string;
  attribute: string;
  featureType?: string;
}

interface Reading {
  row: number;
  attribute: string;
  layer: Layer;
}

export async function attributeValue(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const reading = await readingOf(dataset, source);
  const { layer, attribute, row } = reading;
  const { rows, warnings = [] } = row >= 1 ? await layer.records([attribute], row - 1, 1) : { rows: [] };
  const value = rows[0]?.[0];
  if (value === undefined) {
    throw new InputError(`there is no row ${row} in ${layer.name}, which has ${await layer.count()}. Rows start at 1`);
  }
  return { value, reading: described(reading), ...filesReadOf([layer]), ...(warnings.length > 0 && { warnings }) };
}

async function readingOf(dataset: Dataset, source: DatafileSource): Promise<Reading> {
  const params = source.requestParams ?? "";
  const { nameable, whole } = scopeOf(dataset, source);
  const guesses = guessesOf(phrasesOf(params));
  if (guesses.length === 0) {
    throw new InputError(`requestparams "${params}" needs an attribute and a row number, such as "name 1"`);
  }

  const readings: Reading[] = [];
  const typed = guesses.map((guess) => ({
    guess,
    layers: guess.featureType ? named(nameable, guess.featureType) : [],
  }));
  for (const { guess, layers } of typed) {
    for (const layer of guess.featureType === undefined ? whole : layers) {
      const attribute = named(await layer.attributes(), guess.attribute)[0]?.name;
      const row = Number(guess.row);
      const isNew = !readings.some((one) => one.layer === layer && one.attribute === attribute && one.row === row);
      if (attribute !== undefined && isNew) readings.push({ layer, attribute, row });
    }
  }
  const [reading, rival] = readings;
  if (reading && rival) {
    const choice = `${described(reading)}, or ${described(rival)}`;
    throw new InputError(
      `requestparams "${params}" could mean ${choice}. Name the feature type, and put names in quotes`,
    );
  }
  if (reading) return reading;
  const meant = [...new Set(typed.flatMap(({ layers }) => layers))];
  throw new InputError(
    `requestparams "${params}" names no attribute. ${await contentsOf(meant.length > 0 ? meant : whole)}`,
  );
}

/** Every way to cut the words into a row, an attribute and perhaps a feature type, in any order. */
function guessesOf(phrases: Phrase[][]): Guess[] {
  const cuts = (start: number, most: number): Phrase[][] => {
    if (start === phrases.length) return [[]];
    if (most === 0) return [];
    return (phrases[start] ?? []).flatMap((phrase) => cuts(phrase.end, most - 1).map((rest) => [phrase, ...rest]));
  };
  return cuts(0, 3).flatMap((parts) =>
    parts.flatMap(({ text: row, inQuotes }, index): Guess[] => {
      const [one, other] = parts.toSpliced(index, 1).map(({ text }) => text);
      if (inQuotes || !/^-?\d{1,15}$/.test(row) || one === undefined) return [];
      if (other === undefined) return [{ row, attribute: one }];
      return [
        { row, attribute: one, featureType: other },
        { row, attribute: other, featureType: one },
      ];
    }),
  );
}

function described({ attribute, row, layer }: Reading): string {
  return `attribute ${attribute} of row ${row} of ${layer.name}`;
}

async function contentsOf(layers: Layer[]): Promise<string> {
  if (layers.length === 0 || layers.length > MAX_LAYERS_DESCRIBED) return `The feature types are: ${listed(layers)}`;
  const parts = await Promise.all(
    layers.map(async (layer) => `${layer.name} has: ${listed(await layer.attributes())}`),
  );
  return `Feature type ${parts.join("; ")}`;
}
