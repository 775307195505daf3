import { execFileSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { openDuckDb, sqlText } from "../../lib/datasets/duckdb.ts";
import { folderWith } from "../support/project.ts";

test("DuckDB reaches its own files and scratch folder, and nothing else", async () => {
  const folder = folderWith({ "mine.csv": "a\n1\n", "other.csv": "a\n2\n" });
  const at = (name) => sqlText(path.join(folder, name));
  const db = await openDuckDb([path.join(folder, "mine.csv")], path.join(folder, "scratch"));
  onTestFinished(() => db.close());
  expect(await db.all(`SELECT a::VARCHAR FROM ${at("mine.csv")}`)).toEqual([["1"]]);
  await db.all(`COPY (SELECT 1) TO ${at("scratch/out.csv")}`);
  expect(existsSync(path.join(folder, "scratch/out.csv"))).toBe(true);
  for (const sql of [
    `FROM read_csv(${at("other.csv")})`,
    `COPY (SELECT 1) TO ${at("out.csv")}`,
    "LOAD spatial",
    "SET enable_external_access = true",
  ]) {
    await expect(db.all(sql), sql).rejects.toThrow(/disabled|locked/);
  }
});

test("a stream that fails late throws, and does not just end", async () => {
  const db = await openDuckDb([], folderWith());
  onTestFinished(() => db.close());
  const drain = async () => {
    for await (const _ of db.stream("SELECT if(range = 400000, error('late'), range) FROM range(500000)"));
  };
  await expect(drain()).rejects.toThrow(/late|before its last row/);
});

test("a time-out in the middle of a query neither ends nor holds the process", () => {
  const library = (file) => JSON.stringify(path.resolve("lib", file));
  const folder = folderWith({
    "worker.ts": `
      import { parentPort } from "node:worker_threads";
      import { openDuckDb } from ${library("datasets/duckdb.ts")};
      parentPort.on("message", async ({ source, scratch }) => {
        if (!source?.rows) return parentPort.postMessage({ value: "alive" });
        const db = await openDuckDb([], scratch);
        for (;;) await db.all("SELECT sum(hash(range) % 7) FROM range(" + source.rows + ")").catch(() => {}).then(() => new Promise(setImmediate));
      });`,
    "main.ts": `
      import { DatasetObserver } from ${library("checks/dataset-observer.ts")};
      const observer = new DatasetObserver(new URL("./worker.js", import.meta.url));
      const sources = [1e5, 1e14, 0].map((rows) => ({ type: "datafile", dataset: "d", rows, timeoutSeconds: rows ? 1.5 : 60 }));
      console.log(JSON.stringify(await observer.observe("d", sources)));
      await observer.close();`,
    "package.json": '{"type":"module"}',
  });
  symlinkSync(path.resolve("node_modules"), path.join(folder, "node_modules"), "junction");
  const entryPoints = ["main.ts", "worker.ts"].map((name) => path.join(folder, name));
  buildSync({ entryPoints, outdir: folder, bundle: true, platform: "node", format: "esm", packages: "external" });
  const output = execFileSync(process.execPath, [path.join(folder, "main.js")], { encoding: "utf8", timeout: 50_000 });
  const timedOut = { error: expect.stringContaining("no answer within") };
  expect(JSON.parse(output)).toEqual([timedOut, timedOut, { value: "alive" }]);
});
