import type pg from "pg";
import type { Login } from "../datasets/databases/driver.ts";
import { clientOf } from "../datasets/databases/postgres.ts";
import type { Value } from "../datasets/dataset.ts";
import { InputError } from "../errors.ts";
import { rowLimit } from "./changes.ts";
import { factsOf, referrersOf, rowsOf, sequencesOf, type TableFacts, triggerSwitches } from "./postgres-catalog.ts";

const BATCH_ROWS = 1000;
const LOCK_SECONDS = 60;

export interface SavedTable extends TableFacts {
  /** Each value as the server writes it, which it reads back exactly. */
  rows: Value[][];
}

export interface SavedTables {
  tables: SavedTable[];
  sequences: { name: string; value: string; isCalled: string }[];
}

/** The server rolls back whatever `work` does not commit. */
async function inTransaction<T>(login: Login, isolation: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = clientOf(login, () => (text) => text);
  try {
    await client.connect();
    await client.query(`BEGIN ISOLATION LEVEL ${isolation} READ WRITE;
      SET LOCAL statement_timeout = ${login.timeoutSeconds * 1000}; SET LOCAL lock_timeout = ${LOCK_SECONDS * 1000};
      SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = UTC;
      SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL xmloption = content;
      SET LOCAL array_nulls = on; SET LOCAL row_security = off`);
    return await work(client);
  } finally {
    await client.end();
  }
}

async function read(client: pg.Client, names: string[]): Promise<SavedTable[]> {
  const count = rowLimit();
  const tables: SavedTable[] = [];
  for (const written of names) {
    const facts = await factsOf(client, written);
    if (tables.some(({ name }) => name === facts.name)) throw new InputError(`${facts.name} is protected twice`);
    const rows: Value[][] = [];
    await client.query(`DECLARE saved NO SCROLL CURSOR FOR SELECT * FROM ${facts.name}`);
    for (let isLast = false; !isLast; ) {
      const batch = await rowsOf(client, `FETCH ${BATCH_ROWS} FROM saved`);
      count(batch);
      rows.push(...batch);
      isLast = batch.length < BATCH_ROWS;
    }
    await client.query("CLOSE saved");
    tables.push({ ...facts, rows });
  }
  return tables;
}

export function readTables(login: Login, names: string[]): Promise<SavedTable[]> {
  return inTransaction(login, "REPEATABLE READ", (client) => read(client, names));
}

export function saveTables(login: Login, written: string[]): Promise<SavedTables> {
  return inTransaction(login, "REPEATABLE READ", async (client) => {
    const tables = await read(client, written);
    const names = tables.map(({ name }) => name);
    const referrers = await referrersOf(client, names);
    if (referrers.length > 0) {
      throw new InputError(`foreign keys lead to it from ${referrers.join(", ")}, which must be protected too`);
    }
    const sequences: SavedTables["sequences"] = [];
    for (const name of await sequencesOf(client, names)) {
      const text = `SELECT last_value, is_called, has_sequence_privilege($1, 'UPDATE') FROM ${name}`;
      const [[value = "", isCalled = "", maySet] = []] = await rowsOf(client, text, name);
      if (maySet !== "t") throw new InputError(`${login.user} may not update the sequence ${name}`);
      sequences.push({ name, value, isCalled });
    }
    // A rehearsal, never committed: a missing right, or a row that a later constraint forbids, shows before the test.
    await refill(client, tables);
    return { tables, sequences };
  });
}

export function restoreTables(login: Login, { tables, sequences }: SavedTables): Promise<void> {
  return inTransaction(login, "READ COMMITTED", async (client) => {
    for (const { name, columns } of tables) {
      if (JSON.stringify((await factsOf(client, name)).columns) === JSON.stringify(columns)) continue;
      throw new InputError(`the columns of ${name} are not those that were saved`);
    }
    await refill(client, tables);
    // Last, since a sequence is not rolled back.
    for (const { name, value, isCalled } of sequences) {
      await client.query("SELECT setval($1, $2, $3)", [name, value, isCalled]);
    }
    await client.query("COMMIT");
  });
}

async function refill(client: pg.Client, tables: SavedTable[]): Promise<void> {
  const names = tables.map(({ name }) => name);
  await client.query("CREATE TEMPORARY TABLE assay_saved (source int, cells jsonb) ON COMMIT DROP");
  for (const [index, { rows }] of tables.entries()) {
    for (let at = 0; at < rows.length; at += BATCH_ROWS) {
      const batch = JSON.stringify(rows.slice(at, at + BATCH_ROWS));
      await client.query("INSERT INTO pg_temp.assay_saved SELECT $1, jsonb_array_elements($2)", [index, batch]);
    }
  }
  const switches = await triggerSwitches(client, names);
  for (const [off] of switches) await client.query(off as string);
  // Unlike DELETE, it never cascades to a table that is not protected.
  await client.query(`TRUNCATE ${names.join(", ")}`);
  // Foreign keys are checked at the end of a statement, so in one statement neither order nor cycles matter.
  await client.query(`WITH ${tables.map(insertionOf).join(", ")} SELECT`);
  await client.query("SET CONSTRAINTS ALL IMMEDIATE");
  for (const [, on] of switches) await client.query(on as string);
}

function insertionOf({ name, columns }: SavedTable, index: number): string {
  const stored = [...columns.entries()].filter(([, { isGenerated }]) => !isGenerated);
  return `filled_${index} AS (INSERT INTO ${name} (${stored.map(([, { quoted }]) => quoted)}) OVERRIDING SYSTEM VALUE
    SELECT ${stored.map(([at, { type }]) => `(cells->>${at})::${type}`)} FROM pg_temp.assay_saved WHERE source = ${index})`;
}
