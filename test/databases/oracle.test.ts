import oracledb from "oracledb";
import { expect, test, vi } from "vitest";
import { Databases } from "../../lib/datasets/databases/databases.ts";
import { login, PASSWORD } from "../support/databases.ts";

/** Stands in for the driver's connection, since Oracle's protocol is not published. Columns are [type, value]. */
async function ask(sql, columns = {}) {
  const calls = [];
  const connection = {
    getStatementInfo: async () => ({
      metaData: Object.entries(columns).map(([name, [type]]) => ({ name, dbTypeName: type.columnTypeName ?? type })),
    }),
    execute: async (statement, _binds, options) => {
      calls.push(statement);
      // The driver makes a double of a NUMBER unless it is asked for a string.
      const fetched = ([dbType, value]) =>
        dbType === oracledb.DB_TYPE_NUMBER && options.fetchTypeHandler({ dbType })?.type !== oracledb.STRING
          ? Number(value)
          : value;
      return { resultSet: { getRows: async () => [Object.values(columns).map(fetched)] } };
    },
    rollback: async () => calls.push("rollback"),
    close: async () => calls.push("close"),
  };
  vi.spyOn(oracledb, "getConnection").mockResolvedValue(connection);
  const batches = [];
  const databases = new Databases({ ora: login("oracle", 9) }, async () => PASSWORD);
  for await (const batch of databases.query({ connection: "ora", sql })) batches.push(batch);
  return { ...batches[0], calls, connection };
}

test("rTest's own query runs read-only, with a time limit, and is rolled back", async () => {
  const sql = "SELECT CONCAT(NUM_DEP, NOM_DEP) AS observedvalue FROM ADM.DPT WHERE num_dep='66'";
  const { rows, calls, connection } = await ask(`FME_SQL_DELIMITER ; ${sql};`, {
    OBSERVEDVALUE: [oracledb.DB_TYPE_VARCHAR, "66PYRENEES-ORIENTALES"],
  });
  expect(rows).toEqual([["66PYRENEES-ORIENTALES"]]);
  expect(calls).toEqual([
    "SET TRANSACTION READ ONLY",
    `SELECT q."OBSERVEDVALUE" AS c0 FROM (${sql}) q`,
    "rollback",
    "close",
  ]);
  expect(connection.callTimeout).toBe(30_000);
});

test("numbers are fetched as strings, and the server writes out times and geometry", async () => {
  const { columns, rows, calls } = await ask("SELECT q'{it's; (}' FROM t", {
    N: [oracledb.DB_TYPE_NUMBER, "12345678901234567890123456789012345678"],
    D: [oracledb.DB_TYPE_DATE, " 2024-03-31 02:30:00"],
    T: [oracledb.DB_TYPE_TIMESTAMP_TZ, " 2024-03-31 02:30:00.123456780+02:00"],
    L: [oracledb.DB_TYPE_TIMESTAMP_LTZ, null],
    G: ["MDSYS.SDO_GEOMETRY", Buffer.from([0, 255])],
  });
  expect(columns.map(({ type }) => type)).toEqual(["number", "date", "date", "date", "geometry"]);
  expect(rows).toEqual([
    [
      "12345678901234567890123456789012345678",
      "2024-03-31 02:30:00",
      "2024-03-31 02:30:00.12345678+02:00",
      null,
      "00FF",
    ],
  ]);
  expect(calls[1]).toMatch(/TO_CHAR\(q\."D".*TO_CHAR\(q\."T", '[^']*FF9TZH:TZM'.*TO_WKBGEOMETRY\(q\."G"\)/);
});

test("an inexact type, a second statement and a package that reaches outside are refused", async () => {
  await expect(ask("SELECT j FROM t", { J: [oracledb.DB_TYPE_JSON] })).rejects.toThrow("J is of type JSON");
  await expect(ask("SELECT 1 FROM dual; DROP TABLE t")).rejects.toThrow("one statement");
  await expect(ask("SELECT 1 FROM dual) q, (SELECT 2 FROM dual")).rejects.toThrow("do not pair up");
  await expect(ask("SELECT utl_file.fopen('a', 'b', 'w') FROM dual")).rejects.toThrow("may not use utl_file");
});
