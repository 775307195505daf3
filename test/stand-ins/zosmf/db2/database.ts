import { lacks } from "../endings.ts";

const SQLCODES = [
  [/Table with name|schema .* does not exist/, -204, "42704", "AN UNDEFINED NAME"],
  [/Referenced column|does not have a column/, -206, "42703", "A COLUMN IS NOT VALID IN THE CONTEXT WHERE IT IS USED"],
  [/^Parser Error/, -104, "42601", "ILLEGAL SYMBOL"],
];
/** DuckDB's types that Db2 names otherwise. A sum of integers is a HUGEINT. */
const DB2_TYPES = { HUGEINT: "BIGINT", TINYINT: "SMALLINT", FLOAT: "REAL" };
const NOT_DB2 = /::|\b(ILIKE|QUALIFY|DESCRIBE|PRAGMA|TRUE|FALSE)\b/i;

export class SqlError extends Error {
  constructor(sqlcode, sqlstate, text) {
    super(text);
    this.lines = [
      ` DSNT408I SQLCODE = ${sqlcode}, ERROR:  ${text}`,
      ` DSNT418I SQLSTATE   = ${sqlstate} SQLSTATE RETURN CODE`,
    ];
    this.sqlcode = sqlcode;
  }
}

function columnOf(name, declaration) {
  const [, type, length, scale = 0] = /^(\w+)(?:\((\d+)(?:, *(\d+))?\))?/.exec(declaration);
  const isNullable = !/NOT NULL/.test(declaration);
  return { name, type: { INT: "INTEGER", DEC: "DECIMAL" }[type] ?? type, length: +length, scale: +scale, isNullable };
}

const columnsOf = ({ columns }) => Object.entries(columns).map(([name, declaration]) => columnOf(name, declaration));
const withoutLiterals = (sql) => sql.replace(/'[^']*'/g, "''");

/** Statements as the sample programs read them: columns 1 to 72 run together, with `--` to the end of a line. */
export function statementsIn(step) {
  const text = step.lines("SYSIN").map((line) => `${line.slice(0, 72).padEnd(72)}\n`);
  const statements = [""];
  for (const token of text.join("").match(/'[^']*'|"[^"]*"|--.*|[\s\S]/g) ?? []) {
    if (token.startsWith("--#SET")) throw lacks(`THE CONTROL STATEMENT ${token.trim()}`);
    if (token === ";") statements.push("");
    else statements[statements.length - 1] += token.startsWith("--") ? " " : token.replaceAll("\n", "");
  }
  return statements.map((sql) => sql.trim()).filter(Boolean);
}

async function load(tables) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const instance = await DuckDBInstance.create(":memory:", { enable_external_access: "false" });
  const connection = await instance.connect();
  await connection.run("SET integer_division = true; SET default_null_order = 'nulls_last_on_asc_first_on_desc'");
  for (const [name, { columns, rows = [] }] of Object.entries(tables)) {
    if (name.includes(".")) await connection.run(`CREATE SCHEMA IF NOT EXISTS ${name.split(".")[0]}`);
    const definitions = Object.entries(columns).map(([column, declaration]) => `"${column}" ${declaration}`);
    await connection.run(`CREATE TABLE ${name} (${definitions})`);
    const literal = (value) => (value === null ? "NULL" : `'${String(value).replaceAll("'", "''")}'`);
    if (rows.length) await connection.run(`INSERT INTO ${name} VALUES ${rows.map((row) => `(${row.map(literal)})`)}`);
  }
  return { instance, connection };
}

/** DuckDB keeps no string length and no NOT NULL, so a column that bears a table column's name takes that one's. */
function describe(name, duckType, values, declared, sql) {
  const found = columnOf(name, DB2_TYPES[duckType] ?? duckType);
  const isNamed = /^[\w@#$]+$/.test(name) || sql.includes(`"${name}"`);
  found.name = !isNamed || /^\d/.test(name) ? "" : sql.includes(`"${name}"`) ? name : name.toUpperCase();
  const same = declared.find((one) => one.name === found.name && one.type.replace(/^CHAR$/, "VARCHAR") === found.type);
  const longest = values.reduce((most, value) => Math.max(most, value?.length ?? 0), 1);
  if (found.type === "DECIMAL") found.length = Math.min(found.length, 31);
  if (found.type === "VARCHAR") Object.assign(found, same?.length >= longest ? same : { length: longest });
  return { ...found, isNullable: !same || same.isNullable || values.includes(null) };
}

/** A subsystem over the test's `tables`. `results` answers first: it gives columns and rows, an error, or nothing. */
export function db2Subsystem({ subsystem = "DB2A", plans, tables: given = {}, results = () => undefined }) {
  const tables = { "SYSIBM.SYSDUMMY1": { columns: { IBMREQD: "CHAR(1) NOT NULL" }, rows: [["Y"]] }, ...given };
  const statements = [];
  let database;

  async function ask(sql) {
    const [foreign] = NOT_DB2.exec(withoutLiterals(sql)) ?? [];
    if (foreign) throw new SqlError(-104, "42601", `ILLEGAL SYMBOL "${foreign}"`);
    database ??= load(tables);
    const { connection } = await database;
    const plain = sql.replace(/(\s+(WITH\s+(UR|CS|RS|RR)|FOR\s+(READ|FETCH)\s+ONLY))+$/i, "");
    return connection.runAndReadAll(plain).catch(({ message }) => {
      const [, sqlcode, sqlstate, text] = SQLCODES.find(([pattern]) => pattern.test(message)) ?? [];
      const [cause] = message.split("\n");
      throw sqlcode ? new SqlError(sqlcode, sqlstate, `${text}: ${cause}`) : lacks(`THIS SQL: ${cause}`);
    });
  }

  /** Values are text, or null. A statement that is no query gives no columns. */
  async function execute(sql) {
    statements.push(sql);
    const texts = (rows) => rows.map((row) => row.map((value) => (value === null ? null : String(value))));
    const scripted = results(sql);
    if (scripted?.sqlcode) throw new SqlError(scripted.sqlcode, scripted.sqlstate ?? "58004", scripted.message);
    if (scripted) return { columns: columnsOf(scripted), rows: texts(scripted.rows) };
    const reader = await ask(sql);
    if (!/^[\s(]*(SELECT|WITH)\b/i.test(sql)) return { changed: reader.rowsChanged };
    const rows = texts(reader.getRows());
    const named = Object.entries(tables).filter(([name]) => sql.toUpperCase().includes(name.split(".").at(-1)));
    const declared = named.flatMap(([, table]) => columnsOf(table));
    const valuesAt = (index) => rows.map((row) => row[index]);
    const columns = reader
      .columnNames()
      .map((name, index) => describe(name, String(reader.columnType(index)), valuesAt(index), declared, sql));
    return { columns, rows };
  }

  async function close() {
    const { instance, connection } = (await database) ?? {};
    connection?.closeSync();
    instance?.closeSync();
  }

  return { subsystem, plans, statements, execute, close };
}

/** A date, time or timestamp in ISO format, as Db2 spells it. Other values are left as they are. */
export function external({ type }, value) {
  if (type === "TIME") return value.slice(0, 8).replaceAll(":", ".");
  if (type !== "TIMESTAMP") return value;
  return `${value.slice(0, 10)}-${value.slice(11, 19).replaceAll(":", ".")}.${value.slice(20).padEnd(6, "0")}`;
}

/** A decimal's sign, and its digits before and after the point at the column's scale. */
export function digitsOf({ scale }, value) {
  const [, sign, whole, fraction = ""] = /^(-?)0*(\d*)(?:\.(\d*))?$/.exec(value);
  return { sign, whole, fraction: fraction.padEnd(scale, "0") };
}
