import { execFileSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { DatasetObserver } from "../../lib/checks/dataset-observer.ts";
import { companionsOf } from "../../lib/datasets/catalog.ts";
import { GDAL_FILES } from "../../lib/datasets/gdal-files.ts";
import { modelSource, startObserver } from "../support/datasets.ts";
import { places } from "../support/datasets-shapefile.ts";
import { numbersUpTo, sqlite } from "../support/datasets-sqlite.ts";
import { zip } from "../support/datasets-zip.ts";
import { dist, folderWith, writeFiles } from "../support/project.ts";

const COUNT = [modelSource("featuresCount")];
const rows = (count) => sqlite("d.sqlite", [`CREATE TABLE t AS ${numbersUpTo(count)}`]);

test("concurrent calls get their own answers, and a later call sees a changed file", async () => {
  const folder = folderWith();
  const temporary = folderWith();
  vi.stubEnv("TMPDIR", temporary);
  onTestFinished(() => vi.unstubAllEnvs());
  const observer = startObserver();
  for (const count of [1, 2]) {
    const names = Array(count).fill("a");
    writeFiles(folder, {
      ...places("s", names),
      "z.zip": zip(places("z", [...names, "b"])),
      ...(await rows(10 * count)),
    });
    const answers = await Promise.all(
      ["s.shp", "z.zip", "d.sqlite"].map((name) => observer.observe(path.join(folder, name), COUNT)),
    );
    expect(answers.flat()).toEqual([count, count + 1, 10 * count].map((total) => ({ value: String(total) })));
  }
  expect(readdirSync(temporary)).toEqual([]);
});

test("a folder tells which of its files gave the value", async () => {
  const folder = folderWith({ ...places("a", ["x"]), ...places("b", ["y"]) });
  expect(await startObserver().observe(folder, [modelSource("featuresCountByFtAndGeometry", { layer: "b" })])).toEqual([
    { value: "b.fme_point:1", unorderedBy: "|", filesRead: ["b.shp", "b.shx", "b.dbf"] },
  ]);
});

test("an abort stops a query, and the observer still works afterwards", async () => {
  const file = path.join(folderWith(await rows(1)), "d.sqlite");
  const observer = startObserver();
  await observer.observe(file, COUNT);
  const query = `SELECT count(*) AS observedvalue FROM (${numbersUpTo(1e15)})`;
  const endless = { type: "database", dataset: "d.sqlite", query, timeoutSeconds: 3600 };
  await expect(observer.observe(file, [endless], AbortSignal.timeout(300))).rejects.toMatchObject({
    name: "TimeoutError",
  });
  expect(await observer.observe(file, COUNT)).toEqual([{ value: "1" }]);
});

test("the worker needs only the listed files of gdal3.js, and not even those for a shapefile", async () => {
  const folder = folderWith({ ...places("s", ["a"]), ...(await rows(3)) });
  cpSync(path.join(dist, "reader"), path.join(folder, "reader"), { recursive: true });
  const observer = new DatasetObserver(path.join(folder, "reader", "worker.mjs"));
  onTestFinished(() => observer.close());
  expect(await observer.observe(path.join(folder, "s.shp"), COUNT)).toEqual([{ value: "1" }]);
  for (const file of Object.values(GDAL_FILES)) {
    cpSync(path.join("node_modules/gdal3.js", file), path.join(folder, "node_modules/gdal3.js", file));
  }
  expect(await observer.observe(path.join(folder, "d.sqlite"), COUNT)).toEqual([{ value: "3" }]);
});

test("an idle worker prints nothing and lets the process end", async () => {
  const file = path.join(folderWith(await rows(3)), "d.sqlite");
  const program = `import { DatasetObserver } from "./lib/checks/dataset-observer.ts";
    const [worker, file, sources] = process.argv.slice(1);
    console.log((await new DatasetObserver(worker).observe(file, JSON.parse(sources)))[0].value);`;
  const args = [path.join(dist, "reader", "worker.mjs"), file, JSON.stringify(COUNT)];
  const output = execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", program, ...args], {
    timeout: 100_000,
  });
  expect(output.toString()).toBe("3\n");
});

test("a dataset's companions follow from its format, or else from its extension", () => {
  expect(companionsOf("result\\DPT.SHP")).toEqual([".shx", ".dbf", ".cpg", ".prj"]);
  expect(companionsOf("a.b/db", "SQLITE3")).toEqual(["-wal", "-journal"]);
  expect(companionsOf("db.sqlite")).toEqual([".sqlite-wal", ".sqlite-journal"]);
  expect(companionsOf("all.zip", "ESRISHAPE")).toEqual([]);
});
