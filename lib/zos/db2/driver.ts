import { createReadStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Batch, Driver, Login, Session } from "../../datasets/databases/driver.ts";
import { InputError } from "../../errors.ts";
import type { GatewayConnection } from "../../gateway/types.ts";
import { gathered, type Records, recordsIn } from "../records.ts";
import { Zosmf } from "../zosmf.ts";
import { type Field, fieldsOf } from "./layout.ts";
import { columnOf, rowReader } from "./rows.ts";
import { DB2, scalesQueryOf } from "./statement.ts";
import { unload } from "./unload.ts";

/** For cancelling the job, and deleting its data set. */
const CLOSE_SECONDS = 80;

const recordsOf = (file: string): Records => recordsIn(createReadStream(file));

/** DSNTIAUL gives a decimal's digits and not its point, so a second job asks Db2 for that. */
async function withScales(zosmf: Zosmf, sql: string, fields: Field[], file: string): Promise<Field[]> {
  const places = fields.flatMap(({ type, scale }, at) => (type === "DECIMAL" && scale === undefined ? at : []));
  if (places.length === 0) return fields;
  const layout = fieldsOf(await unload(zosmf, scalesQueryOf(sql, fields.length, places), file));
  const [zeros] = (await gathered(recordsOf(file))).map(rowReader(layout, zosmf.login.encoding));
  return fields.map((field, at) => {
    if (!places.includes(at)) return field;
    const zero = /^ *0*(?:0|[.,](0*)) *$/.exec(zeros?.[places.indexOf(at)] ?? "");
    if (!zero) throw new InputError(`Db2 does not tell the scale of column ${field.name || at + 1}`);
    return { ...field, scale: zero[1]?.length ?? 0 };
  });
}

function session(login: Login<GatewayConnection<"zosmf">>): Session {
  const closing = new AbortController();
  const zosmf = new Zosmf(login, closing.signal);
  let folder: string | undefined;
  let fetching: Promise<Field[]> | undefined;

  const fetch = async (sql: string, rows: string): Promise<Field[]> =>
    withScales(zosmf, sql, fieldsOf(await unload(zosmf, sql, rows)), `${rows}.scales`);

  return {
    async open(): Promise<void> {
      folder = await mkdtemp(path.join(tmpdir(), "assay-db2-"));
    },
    async *select(sql, size): AsyncGenerator<Batch> {
      const file = path.join(folder as string, "rows");
      fetching = fetch(sql, file);
      const fields = await fetching;
      const [columns, rowOf] = [fields.map(columnOf), rowReader(fields, login.encoding)];
      yield { columns, rows: [] };
      for await (const batch of recordsOf(file)) {
        for (let at = 0; at < batch.length; at += size) yield { columns, rows: batch.slice(at, at + size).map(rowOf) };
      }
    },
    async close(): Promise<void> {
      closing.abort();
      await fetching?.catch(() => undefined);
      if (folder) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

export const driver: Driver<GatewayConnection<"zosmf">> = { dialect: DB2, closeSeconds: CLOSE_SECONDS, session };
