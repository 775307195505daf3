import { readFile, writeFile } from "node:fs/promises";
import { connectionNamed, type DatabaseConnection } from "../../lib/config/connections.ts";
import { scrubbed } from "../../lib/config/secrets.ts";
import type { Login } from "../../lib/datasets/databases/driver.ts";
import { InputError, messageOf } from "../../lib/errors.ts";
import { type Changes, keyColumns, type Rows, recordChanges } from "../../lib/protection/changes.ts";
import { type Copy, isTable, PROTECTION_SECONDS } from "../../lib/protection/model.ts";
import {
  readTables,
  restoreTables,
  type SavedTable,
  type SavedTables,
  saveTables,
} from "../../lib/protection/postgres-tables.ts";
import { whyUnprotectable } from "../../lib/protection/problems.ts";
import type { Visit } from "../visit.ts";
import type { CopyKind } from "./kind.ts";

interface Saved extends SavedTables {
  formatVersion: 1;
  address: string;
}

const addressOf = ({ server, port, database }: Login): string => `${server}:${port}/${database}`;
const load = async (file: string): Promise<Saved> => JSON.parse(await readFile(file, "utf8"));
const rowsOf = ({ columns, rows }: SavedTable): Rows => ({ columns: columns.map(({ name }) => name), rows });

async function withLogin<T>(copy: Copy, visit: Visit, work: (login: Login) => Promise<T>): Promise<T> {
  const name = copy.connection as string;
  const connection = connectionNamed(visit.job.connections, name) as DatabaseConnection;
  const refusal = whyUnprotectable(name, connection);
  if (refusal) throw new InputError(refusal);
  const password = connection.password ? await visit.policy.guardSecrets(visit.readSecret)(connection.password) : "";
  const login = { ...connection, password, timeoutSeconds: PROTECTION_SECONDS };
  return work(login).catch((error: unknown) => {
    const reasons = (error instanceof AggregateError ? error.errors : [error]).map(messageOf);
    throw new InputError(scrubbed(reasons.join("; "), login));
  });
}

export const tables: CopyKind = {
  save: (copy, file, visit) =>
    withLogin(copy, visit, async (login) => {
      const wanted = copy.protections.filter(isTable);
      const names = wanted.map(({ table }) => table);
      const saved: Saved = { formatVersion: 1, address: addressOf(login), ...(await saveTables(login, names)) };
      for (const [index, table] of saved.tables.entries()) keyColumns(rowsOf(table).columns, wanted[index]?.key ?? []);
      await writeFile(file, JSON.stringify(saved), { mode: 0o600 });
    }),

  async changes(copy, protection, file, visit): Promise<Changes> {
    const before = (await load(file)).tables[copy.protections.indexOf(protection)] as SavedTable;
    const [after] = await withLogin(copy, visit, (login) => readTables(login, [before.name]));
    const key = protection.key.length > 0 ? protection.key : before.primaryKey;
    return recordChanges(rowsOf(before), rowsOf(after as SavedTable), key);
  },

  restore: (copy, file, visit) =>
    withLogin(copy, visit, async (login) => {
      const saved = await load(file);
      if (saved.address !== addressOf(login)) {
        throw new InputError(`it was saved from ${saved.address}, and the connection leads to ${addressOf(login)}`);
      }
      await restoreTables(login, saved);
    }),
};
