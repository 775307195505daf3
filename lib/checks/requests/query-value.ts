import { SQL_FORMAT_NAMES } from "../../datasets/catalog.ts";
import type { Dataset, Value } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatabaseSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";

/** The second shows that the first was not the only one. */
export const ROWS_FOR_A_VALUE = 2;

export async function queryValue(dataset: Dataset, source: DatabaseSource): Promise<ObservedValue> {
  if (!dataset.query) throw new InputError(`it cannot be queried. SQL works on ${SQL_FORMAT_NAMES.join(", ")}`);
  return onlyValue(await dataset.query(source.query, [valueColumnOf(source)], ROWS_FOR_A_VALUE));
}

export const valueColumnOf = ({ column }: Pick<DatabaseSource, "column">): string => column ?? "observedvalue";

export function onlyValue([row, another]: Value[][]): ObservedValue {
  if (!row || another)
    throw new InputError(`the query returned ${row ? "several rows" : "no row"}, and must return one`);
  return { value: row[0] ?? null };
}
