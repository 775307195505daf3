import pg from "pg";
import type { Value } from "../dataset.ts";
import { type Dialect, nameIn } from "../sql.ts";
import type { Batch, Column, Driver, Login, Session } from "./driver.ts";

/** Functions whose effect a read-only transaction neither stops nor rolls back, or that run further SQL. */
const ESCAPING = new RegExp(
  `^(${[
    "dblink(_exec|_connect|_connect_u|_open|_send_query)?|lo_(import|export)|set_config|query_to_xml\\w*|ts_(stat|rewrite)",
    "pg_(terminate_backend|cancel_backend|reload_conf|rotate_logfile|switch_wal|promote|stat_\\w*reset\\w*)",
    "pg_(file_\\w+|read_\\w*file|ls_dir|backup_\\w+|(start|stop)_backup|create_restore_point|wal_replay_\\w+)",
    "pg_(\\w+_replication_slot|replication_slot_advance|replication_origin_(create|drop|advance)|logical_\\w+)",
  ].join("|")})$`,
);

const dialect: Dialect = {
  token:
    /E'(?:[^'\\]|\\[\s\S]|'')*'|'(?:[^']|'')*'|(?:U&)?"(?:[^"]|"")*"|(?<tag>\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$)[\s\S]*?\k<tag>|\d+|[\w\u0080-\uffff][\w$\u0080-\uffff]*/,
  nestsComments: true,
  // U&"..." can spell any name in escapes.
  refuses: ([word = "", next]) => next === "(" && (/^U&"/i.test(word) || ESCAPING.test(nameIn(word))),
};

const KINDS: Record<string, Column["type"]> = {
  ...Object.fromEntries(["int2", "int4", "int8", "numeric", "float4", "float8"].map((name) => [name, "number"])),
  ...Object.fromEntries(["date", "timestamp", "timestamptz"].map((name) => [name, "date"])),
  geometry: "geometry",
  geography: "geometry",
};

const { BOOL, BYTEA } = pg.types.builtins;

function parserOf(type: number): (text: string) => string {
  if (type === BOOL) return (text) => String(text === "t");
  return type === BYTEA ? (text) => text.slice(2).toUpperCase() : (text) => text;
}

export function clientOf(
  { server, port, database, user, password, tls, timeoutSeconds }: Login,
  getTypeParser = parserOf,
): pg.Client {
  const client = new pg.Client({
    host: server,
    port,
    database,
    user,
    // As a function, so that an empty one is not replaced by PGPASSWORD or .pgpass.
    password: () => password,
    ssl: tls ? { ca: tls.ca, rejectUnauthorized: tls.verify } : false,
    application_name: "assay",
    connectionTimeoutMillis: timeoutSeconds * 1000,
    types: { getTypeParser } as pg.CustomTypesConfig,
  });
  // The query under way is rejected with the same error.
  client.on("error", () => {});
  return client;
}

function session(login: Login): Session {
  const { timeoutSeconds } = login;
  const client = clientOf(login);

  const columnsOf = async (fields: pg.FieldDef[]): Promise<Column[]> => {
    const { rows } = await client.query<{ oid: string; typname: string }>(
      "SELECT oid, typname FROM pg_catalog.pg_type WHERE oid = ANY($1)",
      [fields.map(({ dataTypeID }) => dataTypeID)],
    );
    const kinds = new Map(rows.map(({ oid, typname }) => [Number(oid), KINDS[typname]]));
    return fields.map(({ name, dataTypeID }) => ({
      name,
      type: kinds.get(dataTypeID) ?? "text",
      ...(dataTypeID === BOOL && { isBoolean: true }),
    }));
  };

  return {
    async open(): Promise<void> {
      await client.connect();
    },
    async *select(sql, size): AsyncGenerator<Batch> {
      await client.query(`BEGIN READ ONLY;
        SET LOCAL statement_timeout = ${timeoutSeconds * 1000}; SET LOCAL standard_conforming_strings = on;
        SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex;
        SET LOCAL cursor_tuple_fraction = 1`);
      // In the extended protocol the server itself refuses a second statement.
      await client.query({
        text: `DECLARE result NO SCROLL CURSOR FOR ${sql}`,
        queryMode: "extended",
      } as pg.QueryConfig);
      let columns: Column[] | undefined;
      for (let count = size; count === size; ) {
        const { fields, rows } = await client.query<Value[]>({ text: `FETCH ${size} FROM result`, rowMode: "array" });
        columns ??= await columnsOf(fields);
        count = rows.length;
        yield { columns, rows };
      }
    },
    // The server rolls back a transaction whose client leaves.
    close: () => client.end(),
  };
}

export const driver: Driver = { dialect, session };
