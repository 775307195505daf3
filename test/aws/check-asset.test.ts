import { chmodSync, cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { addDuckDb } from "../../infra/duckdb-packages.ts";
import { DatasetObserver } from "../../lib/checks/dataset-observer.ts";
import { CONFIG } from "../rig/rig.ts";
import { synthesize } from "../rig/template.ts";
import { modelSource } from "../support/datasets.ts";
import { drawing, parquet, pdf, pdfText, workbook } from "../support/datasets-documents.ts";
import { dist, folderWith } from "../support/project.ts";

async function checkAsset() {
  const template = await synthesize(CONFIG);
  return template.asset(template.functions.find(({ job }) => job === "check").Code.S3Key);
}

const duckDbPackages = (folder) => readdirSync(path.join(folder, "node_modules", "@duckdb")).sort();
const LINUX_ONLY = ["node-api", "node-bindings", "node-bindings-linux-x64"];

test("the check Lambda is under 200 MB unzipped, with DuckDB for Linux alone", async () => {
  const asset = await checkAsset();
  const sizes = readdirSync(asset, { recursive: true }).map((file) => statSync(path.join(asset, file)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(200e6);
  expect(duckDbPackages(asset)).toEqual(LINUX_ONLY);
});

test.runIf(process.platform === "linux" && process.arch === "x64")(
  "a copy of the check Lambda outside the project reads Parquet, a workbook, a PDF and drawings",
  async () => {
    const files = {
      "a.parquet": await parquet("FROM range(4)"),
      "a.xlsx": workbook({ A: [["a"], [1], [2], [3], [4]] }),
      "a.pdf": pdf([pdfText("a").repeat(4)]),
      "a.dwg": await drawing("AC1018"),
      "a.dxf": await drawing("AC1018", "dxf"),
    };
    const folder = folderWith(files);
    cpSync(await checkAsset(), path.join(folder, "task"), { recursive: true });
    const observer = new DatasetObserver(path.join(folder, "task", "reader", "worker.mjs"));
    onTestFinished(() => observer.close());
    for (const name of Object.keys(files)) {
      const observed = await observer.observe(path.join(folder, name), [modelSource("featuresCount")]);
      expect(observed, name).toEqual([{ value: "4" }]);
    }
  },
);

test.skipIf(process.platform === "win32")("on another platform, npm fetches the Linux binding once", () => {
  const manifest = '{"version":"1.2.3-r.4"}';
  const project = folderWith({
    ...Object.fromEntries(
      ["node-api", "node-bindings", "node-bindings-darwin-arm64"].map((name) => [
        `node_modules/@duckdb/${name}/package.json`,
        manifest,
      ]),
    ),
    "bin/npm":
      '#!/bin/sh\necho "$@" >> "$0.log"\nmkdir package && echo linux > package/duckdb.node\ntar -czf b.tgz package && rm -r package && echo b.tgz\n',
  });
  chmodSync(path.join(project, "bin/npm"), 0o755);
  vi.stubEnv("PATH", `${path.join(project, "bin")}:${process.env.PATH}`);
  onTestFinished(() => vi.unstubAllEnvs());
  for (const folder of [folderWith(), folderWith()]) {
    addDuckDb(folder, path.join(project, "dist"));
    expect(duckDbPackages(folder)).toEqual(LINUX_ONLY);
  }
  expect(readFileSync(path.join(project, "bin/npm.log"), "utf8")).toBe(
    "pack @duckdb/node-bindings-linux-x64@1.2.3-r.4\n",
  );
});

test.each(["assay.js", "reader/worker.mjs"])("%s starts without the libraries of formats", (entry) => {
  const loaded = new Set([path.join(dist, entry)]);
  for (const file of loaded) {
    const code = readFileSync(file, "utf8");
    expect(code.match(/node_modules\/(unpdf|@node-projects)|from "@duckdb/)?.[0], file).toBeUndefined();
    for (const [, chunk] of code.matchAll(/^(?:import|\} from|import .* from) "(\.\/.+)";$/gm)) {
      loaded.add(path.join(path.dirname(file), chunk));
    }
  }
  expect(loaded.size).toBeGreaterThan(1);
});
