import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, query, value } from "../support/datasets.ts";
import { numbersUpTo, spatialTable, sqlite, WRITE_AHEAD } from "../support/datasets-sqlite.ts";

const RING = "(0 0, 9 0, 9 9, 0 9, 0 0)";
const select = (sql, more) => query("db.sqlite", sql, more);

test("SPATIALITE counts the user's tables with FME's geometry names, and SQLITE3 counts every table", async () => {
  const statements = [
    ...spatialTable("country", "MULTIPOLYGON", [["Mayenne", `MULTIPOLYGON((${RING}))`]]),
    ...spatialTable("mixed", "GEOMETRY", [
      ["a", "POINT(1 1)"],
      ["b", "LINESTRING(0 0, 1 1)"],
      ["c", `POLYGON(${RING})`],
      ["d", `POLYGON(${RING}, (1 1, 2 1, 2 2, 1 1))`],
      ["e", "GEOMETRYCOLLECTION(POINT(1 1))"],
      ["f", "no geometry"],
    ]),
    ...spatialTable("peaks", "POINT", [["g", "POINT Z(1 1 1)"]], "XYZ"),
    "SELECT CreateSpatialIndex('country', 'geom')",
    "CREATE TABLE networks AS SELECT 'tram' AS name",
    "CREATE VIEW some AS SELECT * FROM mixed WHERE name < 'c'",
  ];
  const mixed = "aggregate donut line point polygon undefined".split(" ").map((kind) => `mixed.fme_${kind}:1`);
  const files = {
    ...(await sqlite("db.sqlite", statements, { spatial: true })),
    ...(await sqlite("plain.data", ["CREATE TABLE t (a)"])),
  };
  const [spatial, plain] = [{ format: "SPATIALITE" }, { format: "SQLITE3" }];
  await expectObserved(files, [
    [
      byGeometry("db.sqlite"),
      ["country.fme_aggregate:1", ...mixed, "networks.fme_undefined:1", "peaks.fme_point:1"].join("|"),
    ],
    [count("db.sqlite", undefined, spatial), "9"],
    [count("db.sqlite", "some", spatial), "2"],
    [
      count("db.sqlite", "geometry_columns", spatial),
      errorWith("The feature types are: country, mixed, peaks, networks, some"),
    ],
    [count("db.sqlite", "country geometry_columns", plain), "4"],
    [
      byGeometry("db.sqlite", undefined, plain),
      { observed: expect.stringContaining("|geometry_columns.fme_undefined:3|") },
    ],
    [value("db.sqlite", "country NAME 1", spatial), "Mayenne"],
    [select("SELECT ST_Area(geom) AS observedvalue FROM mixed WHERE name = 'd'", spatial), "80.5"],
    [select("SELECT name AS observedvalue FROM country WHERE ST_Contains(geom, MakePoint(1, 1))"), "Mayenne"],
    [
      select(
        "SELECT count(*) AS observedvalue FROM SpatialIndex WHERE f_table_name = 'country' AND search_frame = MakePoint(1, 1)",
      ),
      "1",
    ],
    [count("plain.data"), "0"],
    [count("plain.data", undefined, spatial), errorWith('Use format="SQLITE3"')],
  ]);
});

test("values come out as they are stored, in the order in which they are stored", async () => {
  const stored = [
    ["9223372036854775807", "9223372036854775807"],
    ["-9007199254740993", "-9007199254740993"],
    ["0.1", "0.1"],
    ["0.1 + 0.2", "0.30000000000000004"],
    ["1e21", "1e+21"],
    ["NULL", null],
    ["''", ""],
    ["'007'", "007"],
    ["' Łódź, \"x\"' || char(10)", ' Łódź, "x"\n'],
    ["x'00ff'", "00FF"],
    ["CAST(x'e9' AS TEXT)", errorWith("not valid UTF-8")],
  ];
  const files = {
    ...(await sqlite("db.sqlite", [
      'CREATE TABLE "my ""t" (v, day DATE, padding)',
      `INSERT INTO "my ""t" (v, day) VALUES ${stored.map(([sql]) => `(${sql}, '2024-02-29')`)}`,
      'CREATE INDEX sorted ON "my ""t" (v DESC)',
    ])),
    ...(await sqlite("wide.sqlite", [
      "PRAGMA encoding = 'UTF-16le'",
      "CREATE TABLE é AS SELECT 'Łódź' AS v, 1.5 AS r",
    ])),
  };
  await expectObserved(files, [
    ...stored.map(([, expected], index) => [value("db.sqlite", `v ${index + 1}`), expected]),
    ...stored.map(([sql, expected]) => [select(`SELECT ${sql} AS observedvalue`), expected]),
    [value("db.sqlite", `v ${stored.length}`, { encoding: "windows-1252" }), "é"],
    [value("db.sqlite", "day 1"), "2024-02-29"],
    [value("db.sqlite", "v 12"), errorWith("no row 12")],
    [value("wide.sqlite", "é v 1"), "Łódź"],
    [value("wide.sqlite", "é r 1"), "1.5"],
  ]);
});

test("a query is one SELECT that gives one row with a column observedvalue", async () => {
  await expectObserved(await sqlite("db.sqlite", [`CREATE TABLE t AS ${numbersUpTo(3)}`]), [
    [select("select i as OBSERVEDVALUE, 0 as other from t order by i desc limit 1 ; "), "3"],
    [select("FME_SQL_DELIMITER ; SELECT sum(i) AS observedvalue FROM t;"), "6"],
    [select("FME_SQL_DELIMITER | SELECT 'a' || 'b' AS observedvalue|"), "ab"],
    [select("/* ; */ WITH x AS (SELECT ';--)' AS observedvalue) SELECT * FROM x; -- done"), ";--)"],
    [select("SELECT i AS observedvalue FROM t WHERE i > 3"), errorWith("no row")],
    [select("SELECT i AS observedvalue FROM t"), errorWith("several rows")],
    [select("SELECT count(*), 1 AS n FROM t"), errorWith("no column named observedvalue. It has: count(*), n")],
    [select("SELECT 1 AS observedvalue, 2 AS ObservedValue"), errorWith("several columns")],
    [select("SELECT j AS observedvalue FROM t"), errorWith("db.sqlite: SQLite says: no such column: j")],
    [select("SELECT abs(-9223372036854775806 - i) AS observedvalue FROM t"), errorWith("integer overflow")],
    [select("SELECT 'open AS observedvalue"), errorWith("never closed")],
  ]);
});

test("a query can neither write nor reach another file", async () => {
  const files = await sqlite("db.sqlite", [
    "CREATE TABLE t AS SELECT 1 AS i",
    "PRAGMA writable_schema = ON",
    "INSERT INTO sqlite_master VALUES ('table', 'linked', 'linked', 0, 'CREATE VIRTUAL TABLE linked USING VirtualText(''notes.csv'', ''UTF-8'')')",
    "INSERT INTO sqlite_master VALUES ('view', 'indirect', 'indirect', 0, 'CREATE VIEW indirect AS SELECT * FROM \"Linked\"')",
  ]);
  const folder = await expectObserved({ ...files, "notes.csv": "a\n1\n" }, [
    [select("ATTACH 'other.sqlite' AS other"), errorWith("one SELECT or WITH")],
    [select("VACUUM INTO 'copy.sqlite'"), errorWith("one SELECT or WITH")],
    [select("SELECT 1 AS observedvalue; DELETE FROM t"), errorWith("one statement")],
    [select("WITH x AS (SELECT 1) DELETE FROM t"), errorWith("syntax error")],
    [select("SELECT 1 AS observedvalue) UNION SELECT (2"), errorWith("brackets")],
    [select("SELECT BlobFromFile ('notes.csv') AS observedvalue"), errorWith("may not call BlobFromFile")],
    [select("SELECT \"load_extension\"('x') AS observedvalue"), errorWith("may not call")],
    [
      select("SELECT count(*) AS observedvalue FROM indirect"),
      errorWith("linked is a virtual table over another file"),
    ],
    [count("db.sqlite", "linked"), errorWith("virtual table over another file")],
    [count("db.sqlite"), "1"],
  ]);
  expect(readdirSync(folder).sort()).toEqual([".assay", "db.sqlite", "notes.csv", "scenario.xml"]);
  expect(readFileSync(path.join(folder, "db.sqlite")).equals(files["db.sqlite"])).toBe(true);
});

test("a write-ahead log's committed rows are seen and no others, and nothing is written beside it", async () => {
  const unfinished = ["PRAGMA cache_size = 1", "BEGIN", `INSERT INTO t ${numbersUpTo(20_000)}`];
  const files = {
    ...(await sqlite("db.sqlite", [
      ...WRITE_AHEAD,
      `CREATE TABLE t AS ${numbersUpTo(30_000)}`,
      "PRAGMA wal_checkpoint(RESTART)",
      "DELETE FROM t WHERE i > 29000",
      "INSERT INTO t VALUES (-1)",
      ...unfinished,
    ])),
    ...(await sqlite("young.sqlite", [...WRITE_AHEAD, `CREATE TABLE t AS ${numbersUpTo(5000)}`])),
    ...(await sqlite("crashed.sqlite", ["CREATE TABLE t (i)", ...unfinished])),
  };
  expect(Object.keys(files)).toEqual(expect.arrayContaining(["db.sqlite-wal", "young.sqlite-wal"]));
  const folder = await expectObserved(files, [
    [count("db.sqlite"), "29001"],
    [select("SELECT min(i) AS observedvalue FROM t"), "-1"],
    [count("young.sqlite"), "5000"],
    [count("crashed.sqlite"), errorWith("unfinished transaction")],
  ]);
  expect(readdirSync(folder).sort()).toEqual([".assay", ...Object.keys(files), "scenario.xml"].sort());
});

test("a runaway query is stopped, and the other sources still get their answers", async () => {
  await expectObserved(await sqlite("db.sqlite", ["CREATE TABLE t AS SELECT 1 AS i"]), [
    [count("db.sqlite"), "1"],
    [
      select(`SELECT count(*) AS observedvalue FROM (${numbersUpTo(1e15)})`, { timeout: 1 }),
      errorWith("within 1 s. Set timeout"),
    ],
    [select("SELECT i AS observedvalue FROM t"), "1"],
  ]);
});
