import { generateKeyPairSync } from "node:crypto";
import oracledb from "oracledb";
import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import { shortestFloat32 } from "../float32.ts";
import { type Dialect, nameIn } from "../sql.ts";
import { type Batch, type Column, type Driver, hexOf, type Login, type Session, timeText } from "./driver.ts";

/** Packages that reach files or the network, or run further SQL. */
const ESCAPING =
  /^(utl_(file|http|tcp|smtp|mail|inaddr)|httpuritype|dbms_(sql|xmlgen|xmlquery|xmlstore|scheduler|job|pipe|java|ldap|cloud))$/;

const dialect: Dialect = {
  token:
    /N?Q'(?:\[[\s\S]*?\]|\{[\s\S]*?\}|\([\s\S]*?\)|<[\s\S]*?>|(?<mark>\S)[\s\S]*?\k<mark>)'|'(?:[^']|'')*'|"[^"]*"|[\w$#\u0080-\uffff]+/,
  nestsComments: false,
  refuses: ([word = ""]) => !word.startsWith("'") && ESCAPING.test(nameIn(word)),
};

interface Fetching {
  type: Column["type"];
  /** What is selected for a column, where the driver would not give the column itself exactly. */
  select?(column: string): string;
  text?(value: never): string;
}

/** The driver's own dates hold only milliseconds, in the machine's time zone. */
const formatted = (rest: string): Fetching => ({
  type: "date",
  select: (column) => `TO_CHAR(${column}, 'SYYYY-MM-DD HH24:MI:SS${rest}', 'NLS_CALENDAR=GREGORIAN')`,
  text: timeText,
});
const asText: Fetching = { type: "text", select: (column) => `TO_CHAR(${column})` };
const zoned = formatted(".FF9TZH:TZM");

/** By the name of a column's type. */
const FETCHING: Record<string, Fetching> = {
  ...Object.fromEntries(
    ["VARCHAR2", "NVARCHAR2", "CHAR", "NCHAR", "CLOB", "NCLOB", "LONG", "ROWID", "UROWID", "BOOLEAN"].map((name) => [
      name,
      { type: "text" },
    ]),
  ),
  RAW: { type: "text", text: hexOf },
  BLOB: { type: "text", text: hexOf },
  NUMBER: { type: "number" },
  BINARY_DOUBLE: { type: "number" },
  BINARY_FLOAT: { type: "number", text: shortestFloat32 },
  DATE: formatted(""),
  TIMESTAMP: formatted(".FF9"),
  "TIMESTAMP WITH TIME ZONE": zoned,
  "TIMESTAMP WITH LOCAL TIME ZONE": {
    ...zoned,
    select: (column) => zoned.select?.(`${column} AT TIME ZONE '+00:00'`) as string,
  },
  "INTERVAL YEAR TO MONTH": asText,
  "INTERVAL DAY TO SECOND": asText,
  "MDSYS.SDO_GEOMETRY": { type: "geometry", select: (column) => `SDO_UTIL.TO_WKBGEOMETRY(${column})`, text: hexOf },
};

function fetchingOf({ name, dbTypeName = "" }: { name: string; dbTypeName?: string }): Fetching {
  const fetching = FETCHING[dbTypeName];
  if (fetching) return fetching;
  throw new InputError(`the column ${name} is of type ${dbTypeName}. Convert it to text in the query`);
}

function fetchTypeHandler({ dbType }: oracledb.Metadata<unknown>): oracledb.FetchTypeResponse | undefined {
  if (dbType === oracledb.DB_TYPE_BLOB) return { type: oracledb.BUFFER };
  const isString = [oracledb.DB_TYPE_NUMBER, oracledb.DB_TYPE_CLOB, oracledb.DB_TYPE_NCLOB].some((it) => it === dbType);
  return isString ? { type: oracledb.STRING } : undefined;
}

/** The driver takes a CA only in a wallet, which must hold a key. One of a kind that fits no certificate is never used. */
function walletWith(ca: string): string {
  return `${ca}\n${generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" })}`;
}

function session({ server, port, database, user, password, tls, timeoutSeconds }: Login): Session {
  let connecting: Promise<oracledb.Connection>;
  return {
    async open(): Promise<void> {
      const address = `${tls ? "tcps" : "tcp"}://${server.includes(":") ? `[${server}]` : server}:${port}`;
      connecting = oracledb.getConnection({
        connectString: `${address}/${database}`,
        user,
        password,
        connectTimeout: timeoutSeconds,
        ...(tls?.ca && { walletContent: walletWith(tls.ca) }),
      });
      (await connecting).callTimeout = timeoutSeconds * 1000;
    },
    async *select(sql, size): AsyncGenerator<Batch> {
      const connection = await connecting;
      await connection.execute("SET TRANSACTION READ ONLY");
      const { metaData = [] } = await connection.getStatementInfo(`SELECT * FROM (${sql})`);
      const fields = metaData.map((field) => ({ name: field.name, ...fetchingOf(field) }));
      const list = fields.map(({ name, select = String }, index) => `${select(`q."${name}"`)} AS c${index}`);
      const { resultSet } = await connection.execute<never[]>(`SELECT ${list.join(", ")} FROM (${sql}) q`, [], {
        resultSet: true,
        prefetchRows: size,
        fetchArraySize: size,
        fetchTypeHandler,
      });
      const columns = fields.map(({ name, type }) => ({ name, type }));
      const textOf = (value: never, index: number): Value =>
        value === null ? null : (fields[index]?.text ?? String)(value);
      for (let count = size; count === size; ) {
        const rows = await (resultSet as oracledb.ResultSet<never[]>).getRows(size);
        count = rows.length;
        yield { columns, rows: rows.map((row) => row.map(textOf)) };
      }
    },
    async close(): Promise<void> {
      const connection = await connecting;
      await connection.rollback().finally(() => connection.close());
    },
  };
}

export const driver: Driver = { dialect, session };
