import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { errorWith } from "../support/datasets.ts";
import { geojson, inFolder, PARKS } from "../support/datasets-geo.ts";
import { assay, folderWith, runIn, writeFiles } from "../support/project.ts";
import { statuses, writing } from "../support/sources.ts";
import { rtest, scenario, script } from "../support/xml.ts";
import { compare, differing, expectCompared, field, filter, jsonl, same, scenarioOf } from "./support.ts";

const against = (source, baseline, attributes, ...children) =>
  compare(source, undefined, { baseline, ...attributes }, ...children);
const textOf = (folder, name) => readFileSync(path.join(folder, name), "utf8");

test("a baseline is sorted, typed and exact, whatever the order of its source", async () => {
  const features = [
    ['{"id":10,"note":"a\\r\\nb, \\\\","ok":true,"at":"x"}', "Point", [0.1, 2, 3]],
    ['{"at":"y","ok":null,"note":"","id":9}', null],
    ['{"id":11,"note":"=1+1"}', "Point", [1, 2]],
  ];
  const checks = ["a", "b"].map((name) => against(`${name}.geojson`, `${name}.csv`, { key: "id", ignore: "at" }));
  const folder = folderWith({
    "a.geojson": geojson(features),
    "b.geojson": geojson(features.toReversed()),
    ...scenarioOf(checks),
  });
  expect((await runIn(folder)).checks[0]).toMatchObject(errorWith("--update-baselines"));
  expect((await runIn(folder, ["--update-baselines"])).code).toBe(0);
  expect(textOf(folder, "a.csv").split("\n")).toEqual([
    "#assay baseline 1 crs=EPSG:4326",
    "id:number,geometry:geometry,note,ok:boolean",
    "9,,\\e,",
    String.raw`10,POINT Z (0.1 2 3),"a\r\nb, \\",true`,
    "11,POINT (1 2),\\=1+1,",
    "",
  ]);
  expect(textOf(folder, "b.csv")).toBe(textOf(folder, "a.csv"));

  writeFiles(folder, {
    "a.csv": textOf(folder, "a.csv").replace("\\e", ""),
    "b.csv": textOf(folder, "b.csv").replace("4326", "2154"),
  });
  expect((await runIn(folder)).checks).toMatchObject([
    differing(2, 1),
    { status: "failed", candidate: expect.any(String) },
  ]);
});

test("any source passes against its own baseline, also after git has made its line ends CRLF", async () => {
  const odd = [...' \t\r\n\0\x1a\ufeff\u00a0\\",;|=-#eN1é😀', ":number", "\\u0041"];
  const text = fc.array(fc.constantFrom(...odd), { maxLength: 3 }).map((parts) => parts.join(""));
  const tables = fc.uniqueArray(text, { minLength: 1, maxLength: 3 }).chain((names) =>
    fc.array(fc.record(Object.fromEntries(names.map((name) => [name, fc.option(text)]))), {
      minLength: 1,
      maxLength: 12,
    }),
  );
  const files = { "parks.geojson": PARKS, "a.csv": "id,pay,kind\n1,5,x\n2,6,y\n2,,x\n" };
  const checks = fc.sample(tables, { seed: 6, numRuns: 20 }).map((records, at) => {
    files[`${at}.jsonl`] = jsonl(...records);
    return against(`${at}.jsonl`, `b/${at}`, { pair: at % 2 ? "any" : "order" });
  });
  const next = (source, ...more) => checks.push(against(source, `b/${checks.length}`, ...more));
  next("parks.geojson", { pair: "any", tolerance: "0.1" });
  next("parks.geojson", { key: "geometry", mask: "big" });
  next("parks.geojson", { key: "name", mask: "name,geometry", tolerance: "1" });
  next("a.csv", { key: "id", ignore: "wage" }, field("pay", { to: "wage" }));
  next("a.csv", { key: "id", ignore: "kind", mask: "wage" }, field("pay", { to: "wage" }), filter("kind", "eq", "x"));
  next("a.csv", { key: "id", allowempty: "true" }, filter("kind", "eq", "z"));
  const folder = folderWith({ ...files, ...scenarioOf(checks) });
  expect((await runIn(folder, ["--update-baselines"])).checks).toMatchObject(checks.map(() => ({ updated: true })));
  for (const at of checks.keys())
    writeFiles(folder, { [`b/${at}`]: textOf(folder, `b/${at}`).replaceAll("\n", "\r\n") });
  writeFiles(folder, { "a.csv": files["a.csv"].replace("1,5", "1,7") });
  const { checks: results } = await runIn(folder);
  expect(results.splice(-2, 1)).toMatchObject([differing(1, 1)]);
  expect(results.filter(({ status }) => status !== "passed")).toEqual([]);
}, 120_000);

test("a baseline may be a plain CSV, or saved by a spreadsheet, but not newer than Assay", async () => {
  const files = {
    "a.jsonl": jsonl({ id: 1, name: "Zoé", n: 1.5 }, { id: 2, name: "", n: 2 }),
    "none.csv": "id\n",
    "plain.csv": "name,id,n\n,2,2.0\nZoé,1,1.5\n",
    "saved.csv": Buffer.from("#assay baseline 1;;\r\nid:number;name;n:number\r\n1;Zoé;1,5\r\n2;\\e;2\r\n", "latin1"),
    "tabs.csv": "#assay baseline 1\nid\tname\tn\n1\tZoé\t1.5\n2\t\\e\t2\n",
    "newer.csv": "#assay baseline 2\nid\n1\n",
    "rekeyed.csv": "#assay baseline 1\nname\nZoé\n",
  };
  const byId = { key: "id" };
  const { folder } = await expectCompared(files, [
    [against("a.jsonl", "plain.csv", byId), same(2)],
    [against("a.jsonl", "saved.csv", byId), same(2)],
    [against("a.jsonl", "tabs.csv", byId), same(2)],
    [against("a.jsonl", "saved.csv", byId, filter("id", "eq", "1")), same(1)],
    [against("a.jsonl", "newer.csv", byId), errorWith("newer.csv: it is a baseline of format 2")],
    [against("a.jsonl", "rekeyed.csv", byId), errorWith("rekeyed.csv: it lacks the key id")],
    [against("none.csv", "empty.csv", byId), errorWith("allowempty")],
    [
      against("a.jsonl", "masked.csv", byId, field("n", { mask: "true", tolerance: "1" })),
      errorWith("only its digest"),
    ],
  ]);
  const { checks } = await runIn(folder, ["--update-baselines"]);
  expect(statuses(checks)).toEqual(["passed", "passed", "passed", "passed", "error", "passed", "error", "error"]);
  for (const name of ["plain.csv", "newer.csv"]) expect(textOf(folder, name)).toBe(files[name]);
  expect(existsSync(path.join(folder, "empty.csv"))).toBe(false);
});

test("on AWS, a host's output is compared with a baseline, which assay accept refreshes", async () => {
  const processes = [script(writing("out/a.csv", "id,v\n2,new\n1,same\n"))];
  const files = {
    "base.csv": "id,v\n1,same\n2,old\n",
    "scenario.xml": scenario(rtest("t", { processes, checks: [against("out/a.csv", "base.csv", { key: "id" })] })),
  };
  const rig = await startRig();
  const result = await rig.run(inFolder("scenarios/s", files));
  const [check] = result.tests[0].checks;
  expect(check).toMatchObject(differing(1, 1));
  const folder = folderWith(files);
  await rig.objects.download(check.details, path.join(folder, "details.csv"));
  expect(textOf(folder, "details.csv")).toContain("changed,v,2,1,2,old,new\n");

  expect(await assay(["accept", result.id, "--base", "."], { cwd: folder, env: rig.env })).toMatchObject({ code: 0 });
  const again = await rig.run(inFolder("scenarios/s", { ...files, "base.csv": textOf(folder, "base.csv") }));
  expect(again.tests[0].checks).toMatchObject([same(2)]);
});
