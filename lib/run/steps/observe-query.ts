import type { Observation } from "../../checks/observation.ts";
import { onlyValue, valueColumnOf } from "../../checks/requests/query-value.ts";
import type { Batch } from "../../datasets/databases/driver.ts";
import { columnNamed } from "../../datasets/sql.ts";
import { InputError } from "../../errors.ts";
import type { ConnectionSource } from "../../scenario/model.ts";

/** One observation for each source, all of which have the query whose result this is. */
export async function observeQuery(result: AsyncIterable<Batch>, sources: ConnectionSource[]): Promise<Observation[]> {
  const batches: Batch[] = [];
  try {
    for await (const batch of result) batches.push(batch);
  } catch (error) {
    return sources.map(({ connection }) => unobserved(connection, error));
  }
  const names = batches[0]?.columns.map(({ name }) => name) ?? [];
  return sources.map((source) => {
    try {
      const column = columnNamed(valueColumnOf(source), names);
      return onlyValue(batches.flatMap(({ rows }) => rows.map((row) => row.slice(column))));
    } catch (error) {
      return unobserved(source.connection, error);
    }
  });
}

function unobserved(connection: string, error: unknown): Observation {
  if (!(error instanceof InputError)) throw error;
  return { error: `${connection}: ${error.message}` };
}
