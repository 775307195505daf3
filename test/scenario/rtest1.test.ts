import { existsSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { places } from "../support/datasets-shapefile.ts";
import { spatialTable, sqlite } from "../support/datasets-sqlite.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { assay, folderWith, publicData, runIn, writeFiles } from "../support/project.ts";
import { logCheck, scenario } from "../support/xml.ts";
import { aTest, parse, refusal, valid } from "./parsing.ts";
import { rtest1, v1Check, v1Process, v1Test } from "./rtest1-xml.ts";

const SHAPES = { type: "file", format: "SHAPE", dataset: ".\\data" };
const COUNT = { type: "featuresCount", expected: 1 };
const withCheck = (source, condition) => rtest1(v1Test("t", { checks: [v1Check(source, condition)] }));
const aRun = (options = {}) => v1Test("t", { processes: [v1Process("work\\a.fmw")], ...options });
const verdictsOf = ({ result }) =>
  result.tests.map(({ id, label, status, processes, checks }) => ({
    id,
    label,
    status,
    processes: processes.map(({ label, status }) => ({ label, status })),
    checks: checks.map(({ label, status, observed, message }) => ({ label, status, observed, message })),
  }));

describe("the grammar of rTest 1", () => {
  test("ids come from names, and stay distinct where names repeat", () => {
    const names = ["Test Schéma: fibre", "Same", "same 2", "Same", "2016", "", "道路", "x".repeat(300)];
    const { tests } = valid(rtest1(names.map((name) => v1Test(name, { processes: [v1Process("a.fmw")] }))));
    const ids = ["test-schema-fibre", "same", "same-2", "same-3", "test-2016", "test", "道路", "x".repeat(90)];
    expect(tests.map(({ id }) => id)).toEqual(ids);
    expect(tests[0].label).toBe("Test Schéma: fibre");
  });

  test("a test runs unless enabled says otherwise", () => {
    const { tests } = valid(rtest1([undefined, "", " true ", "false", "0"].map((enabled) => aRun({ enabled }))));
    expect(tests.map(({ enabled }) => enabled)).toEqual([true, true, true, false, false]);
  });

  test("a server's query is in dataset, and its value in the column return", () => {
    for (const format of ["POSTGRES", "ORACLE"]) {
      const source = { type: "database", format, connection: "me@localhost:5430/db", dataset: "select 1 as return" };
      expect(valid(withCheck(source, { type: "regExp", expected: "^1$" })).tests[0].checks[0]).toMatchObject({
        source: { connection: "me@localhost:5430/db", format, query: "select 1 as return", column: "return" },
        condition: { comparator: "match", expected: "^1$" },
      });
    }
  });

  test("FFS is a format of files", () => {
    const { source } = valid(withCheck({ type: "file", format: "FFS", dataset: "a.ffs" }, COUNT)).tests[0].checks[0];
    expect(source).toMatchObject({ type: "datafile", format: "FFS", request: "featuresCount" });
  });

  test.each([
    [
      withCheck(SHAPES, { type: "featureCount", expected: 1 }),
      /^"featureCount" is not a valid type.*"featuresCount"\?$/,
    ],
    [withCheck(SHAPES, { type: "featuresCount" }), /^<condition> needs the attribute "expected"/],
    [withCheck(SHAPES, { expected: 1 }), /^<condition> needs the attribute "type" $/],
    [withCheck(SHAPES, { type: "featuresCount", expcted: 1 }), /^.*no attribute "expcted" Did you mean "expected"\?$/],
    [withCheck(SHAPES, { ...COUNT, expectedvalue: 2 }), /already given by expected/],
    [withCheck(SHAPES, { type: "attributeValue", expected: 1 }), /needs a value for "attribute"/],
    [withCheck(SHAPES, { type: "attributeValue", attribute: "a", row: 0, expected: 1 }), /"0" is not a valid row/],
    [withCheck(SHAPES, { type: "regExp", expected: 1 }), /^regExp means nothing for a file source.*$/],
    [withCheck({ type: "database", connection: "c", dataset: "q" }, COUNT), /means nothing for a database source/],
    [withCheck({ type: "database", connection: "c" }, { type: "regExp", expected: 1 }), /^.*query in "dataset" $/],
    [rtest1(aRun({ enabled: "yes" })), /"yes" is not a valid <enabled>/],
    [rtest1(aRun()).replace("<name>t</name>", "<nme>t</nme>"), /no element <nme> Did you mean "name"\?$/],
    [rtest1(aRun()).replaceAll("fme_path", "fmepath"), /Did you mean "fme_path"\?$/],
    [rtest1(v1Test("t", { deletebefore: "a", checks: [v1Check(SHAPES, COUNT)] })), /needs a process/],
    [rtest1(v1Test("t", {})), /The test is empty/],
    [scenario(aTest, {}, "<name>x</name>"), /^<scenario> has no element <name>.*$/],
  ])("a fault gets its own message (%#)", (text, message) => {
    expect(refusal(text)).toMatch(message);
  });

  test("a problem is placed where it was written", () => {
    const text = withCheck({ type: "database", connection: "c", dataset: "q" }, { type: "regExp", expected: "(" });
    const [{ sourceLine, column }] = parse(text).diagnostics;
    expect(sourceLine.slice(column - 1)).toMatch(/^expected="\("/);
  });

  test("what rTest 1 never read, or read otherwise, warns", () => {
    const checks = [v1Check({ ...SHAPES, connection: "c" }, { ...COUNT, attribute: "a", row: 1 })];
    const { scenario, diagnostics } = parse(rtest1(aRun({ checks, deletebefore: "a[12].txt" })));
    expect(scenario).toBeDefined();
    expect(diagnostics.map(({ message }) => message.split(" ")[0])).toEqual(["Square", '"connection"', '"attribute"']);
  });
});

describe("running rTest 1", () => {
  test("a scenario and its upgrade give the same verdicts", async () => {
    const value = (row, expected, ft = undefined) =>
      v1Check({ ...SHAPES, ft }, { type: "attributeValue", attribute: "name", row, expected });
    const sql = (dataset, expected) =>
      v1Check(
        { type: "database", format: "SPATIALITE", connection: "t.sqlite", dataset },
        { type: "regExp", expected },
      );
    const parameters = [
      ["files", '""a b.shp" "c.shp""'],
      ["fts", ""],
      ["fts", "<&>\n'"],
    ];
    const first = v1Test("Same", {
      deletebefore: "old,1*.txt",
      processes: [v1Process("work\\a.fmw", { logfile: "logs\\${log}", parameters })],
      checks: [
        v1Check(SHAPES, { type: "featuresCount", expected: 5 }),
        v1Check(
          { ...SHAPES, ft: "a c" },
          { type: "featuresCountByFtAndGeometry", expected: "c.fme_point:1|a.fme_point:2" },
        ),
        v1Check(SHAPES, { type: "featuresCount", comparator: "gt", expected: 4 }),
        value(undefined, "a1"),
        value(3, "b1"),
        value(3, "c1", "c a"),
        sql("select name as RETURN from t where name like '%1'", "^t"),
        logCheck("logs/${log}", "SUCCESSFUL"),
        v1Check({ type: "file", format: "SPATIALITE", dataset: "t.sqlite", ft: "none" }, { ...COUNT, expected: 0 }),
      ],
    });
    const second = v1Test("Same", { checks: [value(2, "a1"), value(6, "x"), sql("select 1 as return where 0", "1")] });
    const head = '<!-- kept --><variableCollection><variable name="log" value="a.log"/></variableCollection>';
    const tables = [...spatialTable("t", "POINT", [["t1", "POINT(1 2)"]]), ...spatialTable("none", "POINT", [])];
    const folder = folderWith({
      "scenario.xml": rtest1([first, second, aRun({ enabled: "false" })], { fme: fmeStandIn, head }),
      "work/a.fmw": fmeWorkspace({ write: { "seen.txt": "$(files) $(fts)" } }),
      ...places("data/a", ["a1", "a2"]),
      ...places("data/b", ["b1", "b2"]),
      ...places("data/c", ["c1"]),
      ...(await sqlite("t.sqlite", tables, { spatial: true })),
    });
    const run = async () => {
      writeFiles(folder, { "old,12.txt": "", old: "", "seen.txt": "" });
      const verdicts = verdictsOf(await runIn(folder));
      expect(["old,12.txt", "old"].map((name) => existsSync(path.join(folder, name)))).toEqual([false, true]);
      expect(readFileSync(path.join(folder, "seen.txt"), "utf8")).toBe(`""a b.shp" "c.shp"" <&>\n'`);
      return verdicts.map((one) => ({ ...one, checks: one.checks.filter((_, index) => index !== 7) }));
    };

    const before = await run();
    expect(before.map(({ id, status }) => `${id} ${status}`)).toEqual(["same passed", "same-2 error", "t skipped"]);
    expect(before[1].checks).toMatchObject([
      { status: "failed", observed: "a2" },
      { status: "error", message: expect.stringContaining("no row 6") },
      { status: "error", message: expect.stringContaining("no row") },
    ]);

    const { code, stdout } = await assay(["validate", "--upgrade", "scenario.xml"], { cwd: folder });
    expect(code).toBe(0);
    expect(stdout).toMatch(/<!-- Author: Zoé - - GIS -->.*<!-- kept -->.*\n {4}<rtest id="same" label="Same">\n/s);
    expect(stdout).not.toContain("fme_path");
    writeFiles(folder, { "scenario.xml": stdout });
    expect(await run()).toEqual(before);
    expect((await assay(["validate", "--upgrade", "scenario.xml"], { cwd: folder })).stdout).toBe(stdout);
  });

  test("--upgrade prints nothing for an invalid scenario, or for several", async () => {
    const cwd = folderWith({ "a.xml": rtest1(aRun({ enabled: "yes" })), "b.xml": rtest1(aRun()) });
    for (const [argument, reason] of [
      ["a.xml", "not a valid <enabled>"],
      [".", "prints one scenario"],
    ]) {
      const outcome = await assay(["validate", "--upgrade", argument], { cwd });
      expect(outcome).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(reason) });
    }
  });

  test("fme_path gives way to --fme and the configuration, and fme.exe is the host's FME", async () => {
    const folder = folderWith({
      "scenario.xml": rtest1(aRun(), { fme: "gone/fme.exe" }),
      "work/a.fmw": fmeWorkspace(),
    });
    const env = { ASSAY_FME: fmeStandIn };
    expect((await runIn(folder, [], env)).processes[0].message).toContain("gone/fme.exe does not exist");
    expect((await runIn(folder, ["--fme", fmeStandIn])).code).toBe(0);
    writeFiles(folder, { "other.json": JSON.stringify({ fme: fmeStandIn }) });
    expect((await runIn(folder, ["--config", "other.json"])).code).toBe(0);

    writeFiles(folder, { "scenario.xml": rtest1(aRun()) });
    symlinkSync(fmeStandIn, path.join(folder, "work/fme"));
    const PATH = [path.join(folder, "work"), process.env.PATH].join(path.delimiter);
    expect((await runIn(folder, [], { PATH, ASSAY_FME: "" })).code).toBe(0);
  });

  test("paths start at the scenario's folder, and else at the launch folder", async () => {
    const text = rtest1(aRun(), { fme: fmeStandIn });
    const cwd = folderWith({
      "sc/old.xml": text,
      "sc/upgraded.xml": parse(text).upgraded(),
      "sc/reads.xml": withCheck(SHAPES, COUNT),
      "work/a.fmw": fmeWorkspace({ write: { "out.txt": "" } }),
      ...places("data/a", ["a1"]),
    });
    const launched = await assay(["run", "sc"], { cwd });
    expect(launched.code, launched.stdout).toBe(0);
    expect(launched.stderr.match(/relative paths start at the launch folder/g)).toHaveLength(3);
    expect(existsSync(path.join(cwd, "out.txt"))).toBe(true);

    writeFiles(cwd, { "sc/work/a.fmw": fmeWorkspace({ behaviour: "fail" }) });
    const own = await assay(["run", "sc/old.xml"], { cwd });
    expect(own).toMatchObject({ code: 1, stderr: expect.stringContaining("start at the scenario's folder") });
  });

  test.skipIf(!publicData)("Veremes' Hello World passes unchanged (needs ASSAY_PUBLIC_DATA)", async () => {
    const canada = spatialTable("country", "MULTIPOLYGON", [["Canada", "MULTIPOLYGON(((0 0,0 1,1 1,0 0)))"]]);
    const cwd = folderWith({
      "scenario/hello.xml": readFileSync(path.join(publicData, "rtest1/sc_HelloWorld.xml")),
      "workspaces/HelloWorld.fmw": fmeWorkspace({
        required: ["xy"],
        copy: { "workspaces/result/country.sqlite": "made.sqlite" },
      }),
      ...(await sqlite("made.sqlite", canada, { spatial: true })),
    });
    const { code, stdout } = await assay(["run", "scenario/hello.xml", "--format", "json"], {
      cwd,
      env: { ASSAY_FME: fmeStandIn },
    });
    const { checks } = JSON.parse(stdout).tests[0];
    expect(checks.map(({ observed }) => observed)).toEqual(["1", "country.fme_aggregate:1", "Canada"]);
    expect(code).toBe(0);
  });
});
