import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parquet, pdf, pdfText, workbook } from "../support/datasets-documents.ts";
import { converted, GRID, las, PARKS } from "../support/datasets-geo.ts";
import { places } from "../support/datasets-shapefile.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { assay, folderWith, runIn, writeFiles } from "../support/project.ts";
import { statuses } from "../support/sources.ts";
import { escapeXml } from "../support/xml.ts";
import { textIn } from "./checks.ts";

const ODD = "Données & co, ${x} -- $${y}.csv";

/** One value of each differs with `n`. */
const outputs = async (n) => ({
  [ODD]: `amount,prénom & ${"${nom}"}\n1.5,Ann\n2.5,B${n}\n`,
  "twice.csv": `a,b\n1,\n1,${n}\n`,
  "book.xlsx": workbook({ "Q1 & Q2": [["id"], [1]], "${later}": [["id"], [n]], blank: [["id"]] }),
  "typed.parquet": await parquet(`SELECT 1 AS id, ${n}.50 AS price, DATE '2024-02-29' AS day`),
  "lines.jsonl": `{"id":1,"note":null,"text":"","formula":"=A${n}"}\n`,
  ...(await converted("parks.gpkg", PARKS.replace("[22,22]", `[22,2${n}]`))),
  ...places("towns", ["Lyon", `Graz ${n}`]),
  ...(await converted("dem.tif", GRID.replace("4 6", `4 ${n}`))),
  "cloud.las": las(n),
  "letter.pdf": pdf([pdfText(`Total ${n}`)]),
  "invoices.txt": `Invoice 1\n\f  Total ${n}\n`,
  "picture.png": Buffer.from([0x89, 0x50, 0, 1, n]),
});

test("a scenario made from any kind of output passes as written, and fails when a record changes", {
  timeout: 300_000,
}, async () => {
  const files = await outputs(1);
  const cwd = folderWith(files);
  const made = await assay(["init", ...Object.keys(files)], { cwd });
  expect(made).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Wrote scenario.xml\n.*assay run scenario.xml\n$/s),
  });
  expect(made.stdout).toContain("Wrote baselines/invoices.txt\n");
  expect(made.stderr).toContain("book.xlsx: blank has no records");
  const text = textIn(cwd, "scenario.xml");
  expect(text).toContain('key="prénom &amp; $${nom}"');
  expect(text).toContain('<compare baseline="baselines/twice.csv" pair="any"/>');
  expect(text).toContain('key="code"');

  const good = await runIn(cwd);
  expect(statuses(good.result.tests)).toEqual(Array(12).fill("passed"));
  expect(good.result.diagnostics ?? []).toEqual([]);
  writeFiles(cwd, await outputs(3));
  expect(statuses((await runIn(cwd)).result.tests)).toEqual(Array(12).fill("failed"));
});

test("a key must hold to the last record", async () => {
  const rows = Array.from({ length: 12_000 }, (_, row) => `${row % 11_999},${row === 11_000 ? "" : row},n${row}`);
  const cwd = folderWith({ "a.csv": `id,code,name\n${rows.join("\n")}\n` });
  await assay(["init", "a.csv"], { cwd });
  expect(textIn(cwd, "scenario.xml")).toContain('key="name"');
});

test("paths start at the scenario, and nothing is replaced without --force or written from a damaged file", async () => {
  const cwd = folderWith({ "data/a.csv": "id\n1\n", "data/bad.gpkg": "not a database" });
  const init = (...args) => assay(["init", ...args, "--out", "tests/roads.xml"], { cwd });
  expect(await init("data/a.csv", "data/bad.gpkg")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("bad.gpkg"),
  });
  expect(await init("data/none.csv")).toMatchObject({ code: 2, stderr: expect.stringContaining("does not exist") });
  expect(readdirSync(cwd)).not.toContain("tests");

  writeFiles(cwd, { "tests/baselines/roads/a.csv": "mine" });
  expect(await init("data/a.csv")).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  expect([textIn(cwd, "tests/baselines/roads/a.csv"), textIn(cwd, "tests/roads.xml")]).toEqual(["mine", undefined]);
  expect(await init("data/a.csv", "--force")).toMatchObject({ code: 0 });
  expect(textIn(cwd, "tests/roads.xml")).toContain('dataset="../data/a.csv"');
  expect(await assay(["run", "tests/roads.xml"], { cwd })).toMatchObject({ code: 0 });
  expect(await init("data/a.csv")).toMatchObject({ code: 2, stderr: expect.stringContaining("roads.xml exists") });
  expect(await assay(["init", "data/a.csv", "--out", "data/a.csv", "--force"], { cwd })).toMatchObject({ code: 2 });
});

/** Parameters are [type, name, default], and all but `Private` are published. */
const header = (parameters) =>
  [
    '#! <?xml version="1.0" encoding="UTF-8" ?>',
    "#! <WORKSPACE",
    "#    Command-line to run this workspace:",
    "#        fme.exe C:\\jobs\\roads.fmw",
    ...parameters.filter(([, name]) => name !== "Private").map(([, name]) => `#          --${name} "C:\\as saved"`),
    '#          --FME_LAUNCH_VIEWER_APP "YES"',
    '#!   TITLE=""\n#! >\n#! <DATASETS>\n#! <DATASET\n#!   IS_SOURCE="false"\n#!   DATASET="$(Target)"\n#! >',
    "#! </DATASET>\n#! </DATASETS>\n#! <GLOBAL_PARAMETERS>",
    ...parameters.map(
      ([type, name, value]) =>
        `#! <GLOBAL_PARAMETER\n#!   GUI_LINE="GUI ${type} ${name} Prompt:"\n#!   DEFAULT_VALUE="${escapeXml(value)}"\n#! />`,
    ),
    "#! </GLOBAL_PARAMETERS>\n#! </WORKSPACE>\n",
  ]
    .join("\n")
    .replaceAll("\n", "\r\n");

const roads = (target, behaviour = { copy: { "$(Target)/roads.csv": "$(Source)" } }) =>
  header([
    ["MULTIFILE", "Source", "$(FME_MF_DIR)data\\in.csv"],
    ["OPTIONAL TEXT", "Title", 'Forêts & "lacs", ${x}'],
    ["PASSWORD", "Secret", "hunter2"],
    ["TEXT", "Private", "kept"],
    ["DIRNAME", "Target", target],
  ]) + fmeWorkspace(behaviour);

const ROADS = "id,name\n1,Quai\n";

test("a workspace runs with its published parameters, and must write its output anew", async () => {
  const cwd = folderWith({ "fme/roads.fmw": roads("C:\\out"), "fme/data/in.csv": ROADS, "out/roads.csv": ROADS });
  expect(await assay(["init", "fme/roads.fmw", "out/roads.csv"], { cwd })).toMatchObject({ code: 0 });
  const text = textIn(cwd, "scenario.xml");
  expect(text).toContain('deletebefore="out/roads.csv"');
  expect(text).not.toMatch(/hunter2|Private/);

  const run = () => runIn(cwd, ["--fme", fmeStandIn]);
  const good = await run();
  expect(good.code).toBe(0);
  expect(textIn(path.join(cwd, ".assay"), good.processes[0].log).match(/--\w+ .*/g)).toEqual([
    '--Source "fme/data/in.csv"',
    '--Title "Forêts & "lacs", ${x}"',
    '--Target "out"',
  ]);
  writeFiles(cwd, { "fme/data/in.csv": ROADS.replace("Quai", "Rue") });
  expect((await run()).checks).toMatchObject([{ status: "failed", counts: { changed: 1 } }]);
});

test("a workspace alone finds its output, and one that writes nothing does not pass on the old file", async () => {
  const cwd = folderWith({ "roads.fmw": roads("$(FME_MF_DIR)a, b\\", {}), "a, b/roads.csv": ROADS });
  expect(await assay(["init", "roads.fmw"], { cwd })).toMatchObject({ code: 0 });
  const { code, checks } = await runIn(cwd, ["--fme", fmeStandIn]);
  expect(checks.at(-1)).toMatchObject({ kind: "compare", message: expect.stringContaining("older than the test") });
  expect([code, textIn(cwd, "a, b/roads.csv")]).toEqual([1, ROADS]);
});
