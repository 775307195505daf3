import { expect, test } from "vitest";
import { startSqlServer } from "../stand-ins/sql-server.ts";
import { expectQueried, login, on, PASSWORD } from "../support/databases.ts";
import { errorWith } from "../support/datasets.ts";

const single = (type, value) => ({ columns: { ObservedValue: type }, rows: [[value]] });

function* endless() {
  for (;;) yield ["1"];
}

test("values arrive in types that the driver cannot round", async () => {
  const digits = "1234567890123456789012345678.0123456789";
  const values = [
    ["decimal(38,10)", digits, digits],
    ["money", "-922337203685477.5808", "-922337203685477.5808"],
    ["smallmoney", "0.0001", "0.0001"],
    ["money", null, null],
    ["float", 0.1 + 0.2, "0.30000000000000004"],
    ["real", 0.1, "0.1"],
    ["bit", 1, "1"],
    ["datetime2(7)", "2024-03-31 02:30:00.1234567", "2024-03-31 02:30:00.1234567"],
    ["datetimeoffset(7)", "2024-03-31 02:30:00.0000000 -05:00", "2024-03-31 02:30:00-05:00"],
    ["datetime", { days: 1, ticks: 302 }, "1900-01-02 00:00:01.007"],
    ["varchar(10)", "é€ ", "é€ "],
    ["varbinary(2)", "00ff", "00FF"],
    ["sql_variant", 1, errorWith("ObservedValue is of type sql_variant")],
  ];
  const queryOf = (index) => `SELECT [it's;]]${index}] FROM t WHERE a = 'delete'`;
  const { port, batches } = await startSqlServer(PASSWORD, {
    ...Object.fromEntries(values.map(([type, sent], index) => [queryOf(index), single(type, sent)])),
    "SELECT g FROM t": single("geometry"),
    "SELECT q.c0.AsBinaryZM() FROM (SELECT g FROM t) AS q(c0)": single("varbinary(max)", "0101"),
  });
  await expectQueried({ ms: login("sqlserver", port) }, [
    ...values.map(([, , expected], index) => [on("ms", `${queryOf(index)};`, { format: "MSSQL_ADO" }), expected]),
    [on("ms", "SELECT g FROM t", { format: "mssql_spatial" }), "0101"],
  ]);
  const executed = batches.filter((batch) => batch.includes("sp_executesql"));
  expect(executed).toHaveLength(values.length);
  for (const batch of executed) expect(batch).toMatch(/^BEGIN TRANSACTION; .*; ROLLBACK$/);
});

test("what goes wrong is an error, even after a first row", async () => {
  const { port } = await startSqlServer(PASSWORD, {
    "SELECT endless": { ...single("int"), rows: endless() },
    "SELECT none": { ...single("int"), rows: [] },
    "SELECT broken": { ...single("int", "1"), error: "Divide by zero error encountered." },
    "SELECT slow": { ...single("int"), hangs: true },
  });
  const connections = {
    ms: login("sqlserver", port),
    wrong: login("sqlserver", port, { password: "env:WRONG" }),
    secure: login("sqlserver", port, { tls: true }),
  };
  const cases = [
    [on("ms", "SELECT endless"), errorWith("several rows")],
    [on("ms", "SELECT none"), errorWith("no row")],
    [on("ms", "SELECT broken"), errorWith("ms: Divide by zero")],
    [on("ms", "SELECT slow", { timeout: 3 }), errorWith("no answer within 3 s")],
    [on("ms", "SELECT absent"), errorWith("Invalid object name")],
    [on("wrong", "SELECT none"), errorWith("Login failed with ***")],
    [on("secure", "SELECT none"), errorWith("the server does not offer TLS")],
  ];
  await expectQueried(connections, cases, { env: { WRONG: "not-the-passw0rd" } });
});

test("a write never reaches the server, with or without a semicolon", async () => {
  const { port, batches } = await startSqlServer(PASSWORD, {});
  const writes = [
    "SELECT 1 COMMIT DELETE t",
    "SELECT 1DELETE t",
    "SELECT 1.e2DELETE t",
    "SELECT 1\u00a0DROP TABLE t",
    "SELECT * INTO copy FROM t",
    "WITH c AS (SELECT * FROM t) UPDATE c SET a = 1",
    "SELECT 1 /* /* */ ' */ EXEC p --'",
    "SELECT NEXT VALUE FOR s",
    "SELECT NEXT /**/ VALUE FOR s",
    "SELECT * FROM OPENQUERY(other, 'x')",
  ];
  await expectQueried(
    { ms: login("sqlserver", port) },
    writes.map((sql) => [on("ms", sql), errorWith("a check only reads")]),
  );
  expect(batches).toEqual([]);
});
