import { once } from "node:events";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { csvLine } from "../../lib/reports/csv.ts";
import { sourceAttributes } from "../../lib/scenario/grammar-source.ts";
import { converted, GRID, las } from "../support/datasets-geo.ts";
import { places } from "../support/datasets-shapefile.ts";
import { numbersUpTo, spatialTable, sqlite } from "../support/datasets-sqlite.ts";
import { assay, folderWith, startAssay } from "../support/project.ts";

const roads = Array.from({ length: 25 }, (_, index) => `road ${index + 1}`);
const shapes = () => folderWith({ ...places("Data/Roads", roads), ...places("Data/towns", ["Albi"]) });
const show = (cwd, ...args) => assay(["show", ...args], { cwd });

const database = async () =>
  folderWith(
    await sqlite("a.sqlite", [
      'CREATE TABLE t (note TEXT, "2" INTEGER)',
      `INSERT INTO t VALUES ('end ', 9007199254740993), ('=1+1', -5), (NULL, NULL), ('', 0),
        ('a' || char(160, 27, 10) || '"b"', 1)`,
      "CREATE VIEW v AS SELECT note FROM t",
    ]),
  );

test("a table has each layer's count, geometry, schema and first records, and says what it leaves out", async () => {
  const { code, stdout } = await show(shapes(), ".\\DATA");
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Roads: 25 records\n {2}geometry: fme_point 25\n.*row {2}name\n/s);
  expect(stdout).toMatch(/ 20 {2}road 20\n {2}5 more records not shown.*\n\ntowns: 1 record\n/);
  expect(stdout).toMatch(/ 1 {2}Albi\n$/);
});

test("--layer and --limit choose what is shown, and --format may name the dataset's", async () => {
  const { stdout } = await show(shapes(), "data", "--layer", "roads", "--limit", "2", "--format", "shape");
  expect(stdout).toMatch(/road 2\n {2}23 more records not shown.*\n$/);
});

test("invisible characters show in a table, are exact in jsonl, and are safe in csv", async () => {
  const cwd = await database();
  const table = (await show(cwd, "a.sqlite")).stdout;
  for (const cell of ['"end "', "null", '""', '"a\\u{a0}\\u{1b}\\n"b""', "INTEGER", "as with --layer: v"]) {
    expect(table).toContain(cell);
  }
  expect((await show(cwd, "a.sqlite", "--format", "jsonl")).stdout.split("\n")).toEqual([
    '{"note":"end ","2":"9007199254740993"}',
    '{"note":"=1+1","2":"-5"}',
    '{"note":null,"2":null}',
    '{"note":"","2":"0"}',
    '{"note":"a\u00a0\\u001b\\n\\"b\\"","2":"1"}',
    "",
  ]);
  expect(await show(cwd, "a.sqlite", "--format", "csv", "--source-format", "SQLITE3", "--limit", "4")).toEqual({
    code: 0,
    stdout: `note,2\n"end ",9007199254740993\n'=1+1,-5\n,\n"",0\n`,
    stderr: expect.stringMatching(/after the first 4.*formula/s),
  });
});

test("CSV guards formulas, and leaves numbers alone", () => {
  const numbers = ["-5", "-1.5e3", "+33", "-.5"];
  expect(csvLine(numbers)).toBe(`${numbers.join(",")}\n`);
  expect(csvLine(["-1+2", "@SUM(A1)", "+a", " =1", "\t1", "a;=1"])).toBe(`'-1+2,'@SUM(A1),'+a,' =1,"'\t1","a;=1"\n`);
  expect(csvLine([null])).toBe('""\n');
});

test("--geometry adds WKB", async () => {
  const table = spatialTable("p", "POINT", [["a", "POINT(1 2)"]]);
  const cwd = folderWith(await sqlite("s.sqlite", table, { spatial: true }));
  const { stdout } = await show(cwd, "s.sqlite", "--format", "jsonl", "--geometry");
  expect(JSON.parse(stdout).geometry.toUpperCase()).toBe("0101000000000000000000F03F0000000000000040");
  expect((await show(cwd, "s.sqlite", "--dbrequest", "select name from p", "--format", "csv")).stdout).toBe(
    "name\na\n",
  );
});

test("a raster and a point cloud show what they have", async () => {
  const cwd = folderWith({ ...(await converted("dem.tif", GRID)), "a.las": las(7) });
  expect((await show(cwd, "dem.tif")).stdout).toMatch(
    /extent: 100 200 130 220\n.*raster size: 3x2\n.*band 1: .*max:6/s,
  );
  expect(await show(cwd, "a.las")).toMatchObject({ code: 0, stdout: expect.stringContaining("a: 7 records\n") });
});

test("--dbrequest shows a query's rows, all of them in csv", async () => {
  const cwd = await database();
  const { stdout } = await show(cwd, "a.sqlite", "--dbrequest", numbersUpTo(30));
  expect(stdout).toMatch(/ 20 {2}20\n {2}More rows not shown/);
  const csv = await show(cwd, "a.sqlite", "--dbrequest", numbersUpTo(50_000), "--format", "csv");
  expect(csv.stdout).toBe(`i\n${Array.from({ length: 50_000 }, (_, index) => `${index + 1}\n`).join("")}`);
});

test("a reader that leaves early ends it quietly, with nothing left behind", async () => {
  const TMPDIR = folderWith();
  const args = ["show", "a.sqlite", "--dbrequest", numbersUpTo(200_000), "--format", "jsonl"];
  const { child, done } = startAssay(args, { cwd: await database(), env: { TMPDIR } });
  await Promise.race([once(child.stdout, "data"), done]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: "" });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("--request prints the value that a check would observe", async () => {
  const cwd = shapes();
  expect(await show(cwd, "data/roads.SHP", "--request", "attributeValue()", "--requestparams", "name 3")).toEqual({
    code: 0,
    stdout: "road 3\n",
    stderr: "attribute name of row 3 of Roads\n",
  });
  const size = places("t", ["Albi"])["t.dbf"].length;
  const { stdout } = await show(cwd, "data/towns.dbf", "--request", "fileSize()", "--format", "jsonl");
  expect(stdout).toBe(`{"observed":"${size}"}\n`);
});

test("the flags follow the grammar's source attributes", async () => {
  const { stdout } = await assay(["show", "--help"]);
  const without = Object.keys(sourceAttributes).filter((name) => !stdout.includes(`--${name} `));
  const ofASpool = ["process", "step", "dd", "occurrence", "spooledfile", "number"];
  expect(without.sort()).toEqual(["dataset", "dbcolumn", "fresh", "host", "type", ...ofASpool].sort());
});

test.each([
  [["data", "--format", "csv"], 2, "Give --layer one of: Roads, towns"],
  [["data", "--format", "tabel"], 2, 'The format "tabel" is not supported'],
  [["data", "--request", "featureCount"], 2, 'Did you mean "featuresCount()"?'],
  [["data", "--encoding", "klingon"], 2, "not a valid encoding"],
  [["data", "--limit", "10001"], 2, "at most 10000"],
  [[], 2, "name a dataset"],
  [["gone.shp"], 3, "gone.shp does not exist"],
  [["data", "--layer", "rivers"], 3, "no feature type rivers"],
  [["cut.shp"], 3, "cut.shp: "],
  [["--connection", "crm", "--dbrequest", "select 1"], 3, 'The connection "crm" is not configured'],
])("show %j exits with %i and prints nothing", async (args, code, message) => {
  const cut = places("cut", roads);
  const cwd = folderWith({
    ...places("data/Roads", roads),
    ...places("data/towns", ["Albi"]),
    ...cut,
    "cut.shp": cut["cut.shp"].subarray(0, 200),
  });
  expect(await show(cwd, ...args)).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
});
