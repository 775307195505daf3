import type { Dataset, Reader } from "../dataset.ts";
import { isPlainSqlite } from "./connection.ts";
import { datasetOf, openDatabase } from "./tables.ts";

export const sqlite3Reader: Reader = {
  recognizes: async (input) => isPlainSqlite(input),

  async open(input, options): Promise<Dataset> {
    const database = await openDatabase(input);
    return datasetOf(database, database.tables, options);
  },
};
