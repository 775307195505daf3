import { expect, onTestFinished, test } from "vitest";
import { compare, differing, same, scenarioOf } from "../compare/support.ts";
import { configOf, login, on, PASSWORD } from "../support/databases.ts";
import { folderWith, runIn } from "../support/project.ts";
import { startPostgres } from "./server.ts";

const EXPORTED = `id,amount,day,seen,ok,note,wkt
1,123456789012345678901234567890.12,2024-02-29T00:00:00,2024-01-01T23:00:00Z,t,,POINT Z (1 2 3)
2,-0,,,f,,"POLYGON ((1 1,0 0,1 0,1 1))"
`;

test("a table equals its export as CSV, and differs from one with another last digit", async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  await server.sql("CREATE DATABASE gis", "postgres");
  await server.sql(`CREATE EXTENSION postgis;
    CREATE TABLE t (id int, amount numeric(40, 4), day date, seen timestamptz, ok bool, note text, geom geometry);
    INSERT INTO t VALUES (2, 0, NULL, NULL, false, '', 'SRID=2154;POLYGON((0 0,1 0,1 1,0 0))'),
      (1, 123456789012345678901234567890.12, '2024-02-29', '2024-01-02 00:00+01', true, NULL, 'SRID=2154;POINT(1 2 3)')`);
  const table = on("gis", "SELECT * FROM t");
  const folder = folderWith({
    ...configOf({ connections: { gis: login("postgres", server.port) } }),
    "same.csv": EXPORTED,
    "other.csv": EXPORTED.replace("890.12", "890.13"),
    ...scenarioOf([
      compare(table, "same.csv", { key: "id" }),
      compare(table, "other.csv", { key: "id" }),
      compare(on("gis", "SELECT id, ST_SetSRID(geom, 4326) AS shape FROM t"), table, { key: "id", fields: "geom" }),
    ]),
  });
  expect((await runIn(folder, [], { DB_PASSWORD: PASSWORD })).checks).toMatchObject([
    same(2),
    { ...differing(1, 1), fields: [{ name: "amount" }] },
    differing(0, 2),
  ]);
});
