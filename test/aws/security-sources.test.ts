import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openDuckDb } from "../../lib/datasets/duckdb.ts";
import { keys } from "../../lib/run/keys.ts";
import { FULL_CONFIG } from "../rig/full-config.ts";
import { namedError } from "../rig/lambdas.ts";
import { startRig } from "../rig/rig.ts";
import { on } from "../support/databases.ts";
import { count, errorWith, query, value } from "../support/datasets.ts";
import { parquet } from "../support/datasets-documents.ts";
import { places } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { zip } from "../support/datasets-zip.ts";
import { assay, folderWith, runIn } from "../support/project.ts";
import { sizeIs, statuses } from "../support/sources.ts";
import { check, logCheck, rtest, scenario, script } from "../support/xml.ts";

const observing = (sources) =>
  rtest("t", { checks: sources.map((source) => check(source, "noeq", "nothing like it")) });

describe("a dataset in S3", () => {
  test("is a file with its companions, or a prefix as a folder, on AWS with no host as in a terminal", async () => {
    const rig = await startRig({ hosts: [] });
    const towns = places("in/été +towns", ["Ayr", "Bath"]);
    const inCapitals = Object.entries(towns).map(([key, body]) => [key.replace(".dbf", ".DBF"), body]);
    await rig.upload(
      {
        ...Object.fromEntries(inCapitals),
        "parts/": "",
        "parts/a.csv": "n\n1\n2\n",
        "parts/b.csv": "n\n3\n",
        "parts.csv": "n\n4\n",
        "parts2/c.csv": "n\n5\n",
        "odd/a\\b.csv": "n\n1\n",
      },
      "partner-drop",
    );
    await rig.upload({ "deliveries/a.csv": "n\n7\n" });
    const cases = [
      [value("s3://partner-drop/in/été +towns.shp", "name 2"), { observed: "Bath" }],
      [count("s3://partner-drop/parts"), { observed: "3" }],
      [count("s3://partner-drop/parts/"), { observed: "3" }],
      [{ type: "file", dataset: "S3://partner-drop/parts.csv", request: "fileSize()" }, { observed: "4" }],
      [value(`s3://${rig.bucket}/deliveries/a.csv`, "n 1"), { observed: "7" }],
      [count("s3://partner-drop/part"), errorWith("s3://partner-drop/part does not exist")],
      [count("s3://partner-drop/PARTS.csv"), errorWith("does not exist")],
      [count("s3://partner-drop/odd"), errorWith("cannot be a file's path")],
    ];
    const text = scenario(observing(cases.map(([source]) => source)));
    const expected = cases.map(([, outcome]) => outcome);
    expect((await rig.run({ "scenarios/s.xml": text })).tests[0].checks).toMatchObject(expected);
    expect((await runIn(folderWith({ "scenario.xml": text }), [], rig.env)).checks).toMatchObject(expected);

    const absent = folderWith({ "scenario.xml": scenario(observing([count("s3://no-such-bucket/a.csv")])) });
    expect((await runIn(absent, [], rig.env)).checks).toMatchObject([errorWith("no-such-bucket/a.csv cannot be read")]);
  });

  test("is fresh only if it was written during the test, though S3 keeps whole seconds", async () => {
    const rig = await startRig({ hosts: [] });
    const put = (key) => script(`fetch("${rig.endpoints.s3}/partner-drop/${key}", { method: "PUT", body: "abc" })`);
    const sized = (key, fresh) => sizeIs(`s3://partner-drop/${key}`, 3, { fresh });
    const text = scenario([
      rtest("writes", { processes: [put("a")], checks: [sized("a", "true")] }),
      rtest("another", { processes: [put("b")], checks: [sized("a", "true"), sized("a"), sized("a", "false")] }),
    ]);
    const { checks } = await runIn(folderWith({ "scenario.xml": text }), [], rig.env);
    expect(statuses(checks)).toEqual(["passed", "failed", "passed", "passed"]);
    expect(checks.map(({ warnings }) => warnings?.length ?? 0)).toEqual([0, 0, 1, 0]);
  });

  test("is an error that says why where it is too large, or refused", async () => {
    const rig = await startRig({ hosts: [] });
    const page = (Contents, NextContinuationToken) => ({ output: { Contents, NextContinuationToken } });
    const endless = Array.from({ length: 1000 }, (_, index) => ({ Key: `endless/${index}.csv`, Size: 1 }));
    rig.lambdas.intercept = ({ input }, send) => {
      if (input.Prefix === "endless/") return page(endless, `${input.ContinuationToken}+`);
      if (input.Prefix === "huge.csv") return page([{ Key: "huge.csv", Size: 9 * 1024 ** 3 }]);
      return input.Key === "locked.csv" ? Promise.reject(namedError("AccessDenied")) : send();
    };
    await rig.upload({ "locked.csv": "n\n1\n" }, "partner-drop");
    const sources = ["endless/", "huge.csv", "locked.csv"].map((key) => count(`s3://partner-drop/${key}`));
    expect((await rig.run({ "scenarios/s.xml": scenario(observing(sources)) })).tests[0].checks).toMatchObject([
      errorWith("more than 10000 keys"),
      errorWith("over 8 GiB"),
      errorWith("locked.csv cannot be read: AccessDenied. Reading needs"),
    ]);
  });

  test("makes the run invalid, before anything starts, where the configuration does not name it", async () => {
    const rig = await startRig();
    const refused = ["payroll/a.csv", `${rig.bucket}/runs/`, rig.bucket, "partner-drop/a.ffs"];
    const checks = refused.map((address) => check(count(`s3://${address}`), "eq", 1));
    const run = await rig.run({ "scenarios/s.xml": scenario(rtest("t", { processes: [script("")], checks })) });
    expect(run.diagnostics.map(({ line, message }) => `${line} ${message}`)).toEqual([
      expect.stringMatching(/^6 .*may not read the bucket "payroll"/),
      expect.stringMatching(/^7 .*only under deliveries\//),
      expect.stringMatching(/^8 .*only under deliveries\//),
      expect.stringMatching(/^9 .*FFS/),
    ]);
    expect([run.invalid, rig.ssm.commands]).toEqual([true, []]);
  });

  test("is invalid anywhere with a malformed address, or a host", async () => {
    const sources = [
      ...["s3://", "s3://Not_A_Bucket/a", "s3://own/deliveries/../runs/", "s3://own/a//b"].map((one) => count(one)),
      count("s3://own/a.csv", undefined, { host: "fme" }),
    ];
    const cwd = folderWith({ "s.xml": scenario(observing(sources)) });
    const { code, stdout } = await assay(["validate", "s.xml"], { cwd });
    expect([code, stdout]).toEqual([2, expect.stringContaining("(5 errors)")]);
  });
});

describe("a scenario cannot read the Lambda's own", () => {
  const SECRET = "canary7f3a";

  /** The handlers run in this process, so its files and its environment stand for the Lambda's. */
  async function withCanary(hosts) {
    vi.stubEnv("ASSAY_CANARY", SECRET);
    onTestFinished(() => vi.unstubAllEnvs());
    const folder = folderWith({
      "own.csv": `a\n${SECRET}\n`,
      "own.zip": zip({ "own.csv": `a\n${SECRET}\n` }),
      "own.parquet": await parquet(`SELECT '${SECRET}' AS a`),
    });
    const rig = await startRig({ config: FULL_CONFIG, hosts });
    const expectNoLeak = async () => {
      const stored = await Promise.all((await rig.objects.list("runs/")).map(({ key }) => rig.objects.read(key)));
      const everything = [...stored.map((bytes) => Buffer.from(bytes)), ...rig.logs].join();
      expect(everything).not.toContain(SECRET);
    };
    return { rig, folder, file: path.join(folder, "own.csv"), expectNoLeak };
  }

  test("files by a path: an absolute one is a host's, and a relative one stays in the snapshot", async () => {
    const { rig, folder, file, expectNoLeak } = await withCanary([]);
    const up = "../".repeat(20) + file.slice(1);
    const relative = [
      up,
      up.replaceAll("/", "\\"),
      `a/../${up}`,
      pathToFileURL(file).href,
      `file:${file}`,
      `CSV:${file}`,
    ];
    const contained = await rig.run({
      "scenarios/a/s.xml": scenario(observing(relative.map((one) => value(one, "a 1")))),
    });
    expect(contained.tests[0].checks).toMatchObject(
      relative.map(() => ({ status: "error", message: expect.stringMatching(/is outside the files|does not exist/) })),
    );
    for (const absolute of [file, `/vsizip/${folder}/own.zip/own.csv`, `/vsisubfile/0,${file}`]) {
      const run = await rig.run({ "scenarios/b/s.xml": scenario(observing([value(absolute, "a 1")])) });
      expect(run.message).toContain("No host of pool fme");
    }
    await expectNoLeak();
  });

  test("files by SQL, or by a dataset that names another", async () => {
    const { rig, folder, file, expectNoLeak } = await withCanary([]);
    const views = [`CREATE VIEW v AS SELECT CAST(BlobFromFile('${file}') AS TEXT) AS observedvalue`];
    const selects = [
      `readfile('${file}')`,
      `"BlobFromFile"/**/('${file}')`,
      `XB_LoadXML('${file}')`,
      `load_extension('${file}')`,
      `ogr_datasource_load_layers('${file}')`,
      `eval('ATTACH ''${file}'' AS own')`,
      "getenv('ASSAY_CANARY')",
    ].map((expression) => `SELECT ${expression} AS observedvalue`);
    const sources = [
      query("d.sqlite", "SELECT 'readable' AS observedvalue"),
      ...[...selects, `ATTACH '${file}' AS own`, "SELECT * FROM v"].map((sql) => query("d.sqlite", sql)),
      ...["GEOJSON", "OGCGEOPACKAGE", "GML", "FLATGEOBUF"].map((format) => value("own.vrt", "a 1", { format })),
      value("entity.gml", "a 1"),
      value("view.tab", "a 1"),
      value("escape.zip", "a 1"),
    ];
    const run = await rig.run({
      "scenarios/d.sqlite": (await sqlite("d.sqlite", ["CREATE TABLE t(n)", ...views]))["d.sqlite"],
      "scenarios/own.vrt": `<OGRVRTDataSource><OGRVRTLayer name="own"><SrcDataSource>${file}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`,
      "scenarios/entity.gml": `<!DOCTYPE c [<!ENTITY e SYSTEM "${pathToFileURL(file)}">]><c xmlns:gml="http://www.opengis.net/gml"><gml:featureMember><f><a>&e;</a></f></gml:featureMember></c>`,
      "scenarios/view.tab": `!Table\n!Version 100\nOpen Table "${folder}/own" Hide\nCreate View view As Select a From own\n`,
      "scenarios/escape.zip": zip({ [`../..${file}`]: "a\n1\n" }),
      "scenarios/s.xml": scenario(observing(sources)),
    });
    expect(run.tests[0].checks.filter(({ status, observed }) => status !== "error" && observed)).toMatchObject([
      { observed: "readable" },
    ]);
    expect(run.tests[0].checks).toHaveLength(sources.length);
    await expectNoLeak();
  });

  test("environment by a variable or a connection, nor its files by an entity", async () => {
    const { rig, file, expectNoLeak } = await withCanary([]);
    const run = await rig.run({
      "scenarios/s.xml": scenario(
        observing([on("variable", "SELECT 1"), count("${ASSAY_CANARY}"), count("${env:ASSAY_CANARY}")]),
      ),
    });
    expect(run.tests[0].checks).toMatchObject([
      errorWith("never reads the Lambda's environment"),
      errorWith("${ASSAY_CANARY} does not exist"),
      errorWith("${env:ASSAY_CANARY} does not exist"),
    ]);
    const body = scenario(observing([count("a.csv")]), {}, "<project>&e;</project>");
    const entity = await rig.run({
      "scenarios/e.xml": `<!DOCTYPE scenario [<!ENTITY e SYSTEM "${pathToFileURL(file)}">]>${body}`,
    });
    expect(entity.invalid).toBe(true);
    await expectNoLeak();
  });

  test("files, nor other objects, by a forged report from its host", async () => {
    const { rig, folder, file, expectNoLeak } = await withCanary();
    await rig.upload({ "own.csv": `a\n${SECRET}\n` }, "partner-drop");
    const up = "../".repeat(20) + file.slice(1);
    const forgeries = (runId) => {
      const reading = (key, name = "a.csv") => ({ name, files: [{ path: name, key, size: 1, modifiedMs: 0 }] });
      return [
        { name: "own.csv", path: file, files: [] },
        { name: file, files: [] },
        { name: up, files: [] },
        { name: path.dirname(up), path: folder, isFolder: true, files: [] },
        reading(keys.log(runId, 0), up),
        reading("s3://partner-drop/own.csv"),
        reading(keys.plan(runId)),
        reading(keys.log("20200101-000000-000-000000000000", 0)),
        reading(`runs/${runId}/host/0/../../plan.json`),
      ];
    };
    rig.lambdas.intercept = async ({ lambda, input, payload }, send) => {
      if (lambda === "check" && input.Key?.endsWith("report.json")) {
        await rig.objects.write(input.Key, JSON.stringify({ startedMs: 0, collected: forgeries(payload.runId) }));
      }
      return send();
    };
    const checks = forgeries("").map((_, index) => logCheck(`${index}.csv`, "."));
    const run = await rig.run({ "scenarios/s.xml": scenario(rtest("t", { processes: [script("")], checks })) });
    expect(run.tests[0].checks).toMatchObject([
      ...Array(2).fill({ status: "error" }),
      ...Array(3).fill(errorWith("unusable file name")),
      ...Array(4).fill(errorWith("did not upload")),
    ]);
    await expectNoLeak();
  });

  test("files or environment through DuckDB", async () => {
    const { rig, folder, file, expectNoLeak } = await withCanary([]);
    const mine = await parquet("SELECT 'mine' AS a");
    const hostile = `a') UNION FROM read_csv('${file}') --`;
    const run = await rig.run({
      "scenarios/*.parquet": mine,
      "scenarios/named.parquet": await parquet(`SELECT 'mine' AS "${hostile}"`),
      "scenarios/s.xml": scenario(observing([value("*.parquet", "a 1"), value("named.parquet", `"${hostile}" 1`)])),
    });
    expect(run.tests[0].checks).toMatchObject([{ observed: "mine" }, { observed: "mine" }]);
    await expectNoLeak();

    const duck = await openDuckDb([], folderWith());
    onTestFinished(duck.close);
    for (const sql of [
      `FROM read_text('${file}')`,
      `FROM '${folder}/own.parquet'`,
      `FROM glob('${folder}/*')`,
      "SELECT getenv('ASSAY_CANARY')",
      "SET enable_external_access = true",
    ]) {
      await expect(duck.all(sql), sql).rejects.toThrow(/disabled|locked|does not exist/);
    }
  });
});
