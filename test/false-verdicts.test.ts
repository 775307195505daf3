// Each test is a wrong verdict that another tool has shipped. Its comment names the report.
import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { count, value } from "./support/datasets.ts";
import { parquet } from "./support/datasets-documents.ts";
import { geojson, las } from "./support/datasets-geo.ts";
import { square } from "./support/datasets-shapefile.ts";
import { assay, folderWith, runIn } from "./support/project.ts";
import { sizeIs, statuses } from "./support/sources.ts";
import { attributesOf, check, rtest, scenario } from "./support/xml.ts";

const source = (dataset, type = "datafile") => `<source${attributesOf({ type, dataset })}/>`;
const compare = (observed, expected, attributes = { key: "id" }, fields = "") =>
  `<check>${source(observed)}<compare${attributesOf(attributes)}>${source(expected)}${fields}</compare></check>`;
const rule = (dataset, inner, attributes = {}) =>
  `<check>${source(dataset)}<ruleCollection><rule id="r"${attributesOf(attributes)}>${inner}</rule></ruleCollection></check>`;
const holds = (field, comparator, expectedvalue, name = "test") =>
  `<${name}${attributesOf({ field, comparator, expectedvalue })}/>`;

const project = (files, checks) => folderWith({ ...files, "scenario.xml": scenario(rtest("t", { checks })) });

/** Cases are [the status that it must have, a check]. */
async function expectVerdicts(files, cases) {
  const run = await runIn(
    project(
      files,
      cases.map(([, xml]) => xml),
    ),
  );
  expect(statuses(run.checks), run.stderr + JSON.stringify(run.checks.map(({ message }) => message))).toEqual(
    cases.map(([status]) => status),
  );
  return run;
}

// datacompy #121
test("data never passes through a JavaScript number", async () => {
  const [one, two] = ["1", "2"].map((last) => "9".repeat(29) + last);
  const files = {
    "one.csv": `id\n${one}\n`,
    "two.csv": `id\n${two}\n`,
    "one.jsonl": `{"id":${one}}\n`,
    "two.parquet": await parquet(`SELECT '${two}'::DECIMAL(30, 0) AS id`),
  };
  await expectVerdicts(files, [
    ["failed", check(value("one.jsonl", "id 1"), "eq", two)],
    ["failed", rule("one.csv", holds("id", "eq", two))],
    ["failed", compare("one.csv", "two.csv", { pair: "order" }, '<field name="id" as="number"/>')],
    ["failed", compare("one.jsonl", "two.parquet")],
    ["passed", compare("two.csv", "two.parquet")],
  ]);
});

// dbt-core #15894
test("an unsupported type is an error, and every kind of check can fail", async () => {
  const at = (time) => parquet(`SELECT 1 AS id, TIMESTAMP '2024-02-29 ${time}' AS at`);
  const files = {
    "a.parquet": await at("10:00:00.000001"),
    "b.parquet": await at("10:00:00.000002"),
    "a.txt": "Total 1\n",
    "b.txt": "Total 2\n",
    "cloud.las": las(2),
  };
  await expectVerdicts(files, [
    ["failed", compare("a.parquet", "b.parquet")],
    ["error", compare("cloud.las", "cloud.las", { pair: "order" })],
    ["failed", check(count("a.parquet"), "eq", 2)],
    ["failed", rule("a.parquet", holds("at", "null"))],
    [
      "failed",
      `<check>${source("a.txt", "logfile")}<compareReport>${source("b.txt", "logfile")}</compareReport></check>`,
    ],
    ["failed", '<check><verify expression="1 == 2"/></check>'],
  ]);
});

// venom #144
test("unknown XML is refused", async () => {
  const misplaced = [
    rule("a.csv", `${holds("id", "notnull")}<condition comparator="eq" expectedvalue="2"/>`),
    compare("a.csv", "a.csv", { key: "id", ignroe: "x" }),
  ];
  const { code, result } = await runIn(project({ "a.csv": "id\n1\n" }, misplaced));
  expect(result.diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining("condition"),
    expect.stringContaining("ignroe"),
  ]);
  expect([code, result.tests]).toEqual([2, []]);
});

// venom #524
test("ordering is numeric", async () => {
  await expectVerdicts({ "a.csv": "n\n100\n" }, [
    ["passed", check(value("a.csv", "n 1"), "gt", 29)],
    ["failed", check(value("a.csv", "n 1"), "lt", 29)],
    ["passed", rule("a.csv", holds("n", "gt", 29))],
    ["failed", rule("a.csv", holds("n", "lt", 29))],
  ]);
});

// Great Expectations #7432
test("an empty source fails a rule unless it is allowed, and the result says how many were examined", async () => {
  const { checks } = await expectVerdicts({ "none.csv": "id\n", "a.csv": "id\n1\n" }, [
    ["failed", rule("none.csv", holds("id", "notnull"))],
    ["failed", rule("a.csv", holds("id", "eq", 2, "when") + holds("id", "notnull"))],
    ["passed", rule("none.csv", holds("id", "notnull"), { allowempty: true })],
    ["passed", rule("a.csv", holds("id", "notnull"))],
    ["failed", compare("none.csv", "none.csv")],
  ]);
  expect(checks.slice(0, 4).map(({ rules }) => rules[0].examined)).toEqual([0, 0, 0, 1]);
});

// soda-sql #176
test("the exit code follows the verdict", async () => {
  const codeOf = async (...checks) =>
    (await assay(["run", "scenario.xml"], { cwd: project({ "a.csv": "id\n1\n" }, checks) })).code;
  const [passing, failing] = ["notnull", "null"].map((comparator) => rule("a.csv", holds("id", comparator)));
  expect(await codeOf(passing)).toBe(0);
  expect(await codeOf(failing, passing)).toBe(1);
  expect(await codeOf(failing, compare("a.csv", "absent.csv"))).toBe(3);
});

// dqx #1487, datacompy #35
test("any dataset equals itself, in any order", async () => {
  const rows = ["1,a", "1,b", "1,b", ",c", ",d", "2,e"];
  const csv = (some) => `id,name\n${some.join("\n")}\n`;
  const files = { "a.csv": csv(rows), "reversed.csv": csv(rows.toReversed()), "other.csv": csv(rows.with(1, "1,a")) };
  const { checks } = await expectVerdicts(files, [
    ["passed", compare("a.csv", "reversed.csv")],
    ["passed", compare("a.csv", "reversed.csv", { pair: "any" })],
    ["failed", compare("a.csv", "other.csv")],
  ]);
  expect(checks[0].counts).toEqual({ equal: 6, changed: 0, missing: 0, extra: 0 });
});

// dbt-core #9881
test("null, empty and absent mean the same in every kind of check", async () => {
  const files = {
    "null.jsonl": '{"id":1,"a":null}\n{"id":2,"a":"x"}\n',
    "absent.jsonl": '{"id":1}\n{"id":2,"a":"x"}\n',
    "empty.jsonl": '{"id":1,"a":""}\n{"id":2,"a":"x"}\n',
    "blank.csv": "id,a\n1,\n2,x\n",
    "quoted.csv": 'id,a\n1,""\n2,x\n',
  };
  const isNull = (dataset) => [
    check(value(dataset, "a 1"), "null"),
    rule(dataset, holds("id", "eq", 1, "when") + holds("a", "null")),
    compare(dataset, "null.jsonl"),
  ];
  const verdicts = { "absent.jsonl": "passed", "blank.csv": "passed", "empty.jsonl": "failed", "quoted.csv": "passed" };
  await expectVerdicts(
    files,
    Object.entries(verdicts).flatMap(([dataset, status]) => isNull(dataset).map((xml) => [status, xml])),
  );
});

// data-diff #762, #883, #877
test("values are compared, and not their spellings or their sort order", async () => {
  const files = {
    "a.csv": "id\na\nB\né\nZ\n",
    "b.csv": "id\nB\nZ\na\né\n",
    "zero.jsonl": '{"id":1,"n":0}\n',
    "minus.parquet": await parquet("SELECT 1 AS id, '-0.0'::DOUBLE AS n"),
    "date.parquet": await parquet("SELECT 1 AS id, DATE '2024-02-29' AS day"),
    "midnight.parquet": await parquet("SELECT 1 AS id, TIMESTAMP '2024-02-29 00:00:00' AS day"),
    "later.parquet": await parquet("SELECT 1 AS id, TIMESTAMP '2024-02-29 00:00:01' AS day"),
  };
  await expectVerdicts(files, [
    ["passed", compare("a.csv", "b.csv")],
    ["passed", compare("zero.jsonl", "minus.parquet")],
    ["passed", compare("date.parquet", "midnight.parquet")],
    ["failed", compare("date.parquet", "later.parquet")],
  ]);
});

// datacompy #327
test("an error is not a failure", async () => {
  await expectVerdicts({ "a.csv": "id\n1\n", "cut.parquet": (await parquet("SELECT 1 AS id")).subarray(0, 40) }, [
    ["error", compare("a.csv", "cut.parquet")],
    ["error", compare("a.csv", "a.csv", { key: "nothing" })],
    ["error", rule("cut.parquet", holds("id", "notnull"))],
    ["error", '<check><verify expression="null.length == 1"/></check>'],
  ]);
});

// dbt-unit-testing #150
test("invisible characters are shown", async () => {
  const files = { "a.csv": "id,name\n1,Ann \n2,B\u200bob\n", "b.csv": "id,name\n1,Ann\n2,Bob\n" };
  const { stdout } = await assay(["run", "scenario.xml"], { cwd: project(files, [compare("a.csv", "b.csv")]) });
  expect(stdout).toContain('"Ann[ ]"');
  expect(stdout).toContain("B\\u{200b}ob");
});

// csv-diff #14
test("files are read as people save them", async () => {
  const saved = {
    "marked.csv": "\ufeffid,name\r\n1,Zoë\r\n",
    "wide.csv": Buffer.from("\ufeffid\tname\r\n1\tZoë\r\n", "utf16le"),
    "western.csv": Buffer.from("id;name\r\n1;Zoë", "latin1"),
  };
  await expectVerdicts(
    { ...saved, "clean.csv": "id,name\n1,Zoë\n" },
    Object.keys(saved).flatMap((dataset) => [
      ["passed", compare(dataset, "clean.csv")],
      ["passed", rule(dataset, holds("id", "eq", 1) + holds("name", "eq", "Zoë"))],
    ]),
  );
});

// geopandas #1818
test("geometry compares by shape, with a tolerance", async () => {
  const ring = square(0, 0, 10);
  const polygon = (points) => geojson([['{"id":1}', "Polygon", [points]]]);
  const files = {
    "a.geojson": polygon(ring),
    "turned.geojson": polygon([...ring.slice(2), ...ring.slice(1, 3)].reverse()),
    "moved.geojson": polygon(square(0.01, 0, 10)),
  };
  const within = (tolerance) => `<field name="geometry" tolerance="${tolerance}"/>`;
  await expectVerdicts(files, [
    ["passed", compare("turned.geojson", "a.geojson")],
    ["failed", compare("moved.geojson", "a.geojson")],
    ["passed", compare("moved.geojson", "a.geojson", { key: "id" }, within(0.02))],
    ["failed", compare("moved.geojson", "a.geojson", { key: "id" }, within(0.005))],
  ]);
});

// Great Expectations #8243. test/aws/history.test.ts counts the requests at 10,000 runs.
test("a run never rereads the runs before it", async () => {
  const folder = project({ "a.txt": "abc" }, [sizeIs("a.txt", 3)]);
  await runIn(folder);
  const earlier = readdirSync(path.join(folder, ".assay/runs"), { recursive: true, withFileTypes: true });
  const files = earlier.filter((entry) => entry.isFile());
  expect(files.map(({ name }) => name)).toContain("result.json");
  for (const { parentPath, name } of files) writeFileSync(path.join(parentPath, name), "unreadable");
  writeFileSync(path.join(folder, "a.txt"), "abcd");
  expect((await runIn(folder)).result).toMatchObject({ report: expect.any(String), tests: [{ change: "regressed" }] });
});
