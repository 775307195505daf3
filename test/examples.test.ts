import { cpSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, runIn } from "./support/project.ts";

function copyOf(example) {
  const folder = folderWith();
  cpSync("examples", folder, { recursive: true, filter: (file) => !/^(result|\.assay)$/.test(path.basename(file)) });
  symlinkSync(path.resolve("node_modules"), path.join(folder, "node_modules"), "junction");
  return path.join(folder, example);
}

test("the countries example passes without a warning, and again over its own output", async () => {
  const folder = copyOf("countries");
  for (const _run of ["first", "second"]) {
    const { code, checks } = await runIn(folder);
    expect(checks.map(({ status, warnings = [] }) => [status, ...warnings])).toEqual(Array(6).fill(["passed"]));
    expect(code).toBe(0);
  }
});

test("the regression example runs cleanly and keeps its count, but is caught by its geometry", async () => {
  const { code, processes, checks } = await runIn(copyOf("regression"));
  expect(processes).toMatchObject([{ status: "passed" }]);
  expect(checks).toMatchObject([
    { status: "passed", observed: "61" },
    { status: "failed", observed: "countries.fme_aggregate:1|countries.fme_polygon:60" },
    { status: "failed", observed: "Lesotho and South Africa" },
  ]);
  expect(code).toBe(1);
});
