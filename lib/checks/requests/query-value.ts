import { SQL_FORMAT_NAMES } from "../../datasets/catalog.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatabaseSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";

export async function queryValue(dataset: Dataset, source: DatabaseSource): Promise<ObservedValue> {
  if (!dataset.query) throw new InputError(`it cannot be queried. SQL works on ${SQL_FORMAT_NAMES.join(", ")}`);
  const [row, another] = await dataset.query(source.query, [source.column ?? "observedvalue"], 2);
  if (!row || another)
    throw new InputError(`the query returned ${row ? "several rows" : "no row"}, and must return one`);
  return { value: row[0] ?? null };
}
