import { statSync, utimesSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { assay, folderWith, runIn, writeFiles } from "../support/project.ts";
import { rtest, scenario, script } from "../support/xml.ts";
import { againstBaseline, outcomes, reportAgainst, textIn, UPDATE } from "./checks.ts";

const [ANN, BOB] = ["id,name\n1,Ann\n", "id,name\n1,Bob\n"];

test("a baseline is made, kept byte for byte, and refreshed, and every report says when it was", async () => {
  const checks = [againstBaseline("out.csv", "baselines/out.csv"), reportAgainst("out.txt", "baselines/out.txt")];
  const cwd = folderWith({ "out.csv": ANN, "out.txt": "Total 1\n", "scenario.xml": scenario(rtest("t", { checks })) });
  const missing = await runIn(cwd);
  expect(missing.checks).toMatchObject(
    Array(2).fill({ status: "error", message: expect.stringContaining("assay run --update-baselines") }),
  );
  expect([missing.code, textIn(cwd, "baselines/out.csv")]).toEqual([3, undefined]);

  const made = await assay(["run", "scenario.xml", ...UPDATE, "--junit", "junit.txt"], { cwd });
  expect(made.stdout).toMatch(/^passed .*2 baselines updated, not judged/m);
  expect(made.stdout).toContain("The baseline baselines/out.csv was made");
  expect(textIn(cwd, "junit.txt")).toContain('<property name="updated baseline" value="baselines/out.txt"/>');
  expect(textIn(cwd, "junit.txt")).toContain("<system-out>2 baselines updated, not judged");
  expect(made.code).toBe(0);

  const stamps = () => ["out.csv", "out.txt"].map((name) => statSync(path.join(cwd, "baselines", name)).mtimeMs);
  const before = stamps();
  const again = await assay(["run", "scenario.xml", ...UPDATE], { cwd });
  expect(again).toMatchObject({ code: 0, stdout: expect.not.stringContaining("updated") });
  expect(stamps()).toEqual(before);

  writeFiles(cwd, { "out.csv": BOB });
  expect(outcomes((await runIn(cwd)).checks)).toEqual(["failed", "passed"]);
  const refreshed = await runIn(cwd, UPDATE);
  expect(outcomes(refreshed.checks)).toEqual(["passed, updated", "passed"]);
  expect(refreshed.checks[0].counts).toMatchObject({ changed: 1 });
  expect(refreshed.result.tests[0].change).toBe("fixed");
  expect(textIn(cwd, "baselines/out.csv")).toContain("Bob");
  expect(outcomes((await runIn(cwd)).checks)).toEqual(["passed", "passed"]);
});

test("nothing is written from a failed process, a stale file, an empty source or a missing one", async () => {
  const tests = [
    rtest("failed", { processes: [script("process.exit(1)")], checks: [againstBaseline("out.csv", "b/failed.csv")] }),
    rtest("stale", { processes: [script("")], checks: [againstBaseline("old.csv", "b/stale.csv", { fresh: true })] }),
    rtest("empty", {
      checks: [
        againstBaseline("empty.csv", "b/empty.csv"),
        againstBaseline("empty.csv", "kept.csv"),
        reportAgainst("empty.txt", "b/empty.txt"),
        reportAgainst("empty.txt", "kept.txt"),
        againstBaseline("absent.csv", "b/absent.csv"),
      ],
    }),
  ];
  const files = { "out.csv": ANN, "old.csv": ANN, "empty.csv": "id,name\n", "empty.txt": "" };
  const cwd = folderWith({ ...files, "kept.csv": ANN, "kept.txt": "Total\n", "scenario.xml": scenario(tests) });
  utimesSync(path.join(cwd, "old.csv"), 1000, 1000);
  const { checks } = await runIn(cwd, UPDATE);
  expect(outcomes(checks)).toEqual(["error", "error", "error", "failed", "error", "failed", "error"]);
  expect(checks[0].message).toContain("not updated: a process of its test did not pass");
  expect(checks[1].message).toContain("older than the test");
  expect(["b", "kept.csv", "kept.txt"].map((name) => textIn(cwd, name))).toEqual([undefined, ANN, "Total\n"]);
});

test("checks that share a baseline pass by updating only where they agree", async () => {
  const both = (second, baseline, spelling = baseline) => [
    againstBaseline("ann.csv", baseline),
    againstBaseline(second, spelling),
  ];
  const [early, late] = both("bob.csv", "across.csv", "./Across.csv");
  const tests = [
    rtest("agree", { checks: both("ann.csv", "agree.csv") }),
    rtest("differ", { checks: both("bob.csv", "differ.csv", "Differ.csv") }),
    rtest("onePasses", { checks: both("bob.csv", "held.csv") }),
    rtest("early", { checks: [early] }),
    rtest("late", { checks: [late] }),
  ];
  const cwd = folderWith({
    "ann.csv": ANN,
    "bob.csv": BOB,
    "held.csv": BOB,
    "scenario.xml": scenario(tests),
    "sub/second.xml": scenario(rtest("t", { checks: [againstBaseline("../bob.csv", "../agree.csv")] })),
  });
  const { stdout } = await assay(["run", "scenario.xml", "sub/second.xml", "--format", "json", ...UPDATE], { cwd });
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const all = results.flatMap((result) => result.tests);
  expect(all.map(({ checks }) => outcomes(checks))).toEqual([
    ["passed, updated", "passed, updated"],
    ["error", "error"],
    ["failed", "passed"],
    ["passed, updated"],
    ["failed"],
    ["failed"],
  ]);
  expect(all[4].checks[0].message).toContain("another check needs it to be different");
  expect(["agree", "differ", "held", "across"].map((name) => textIn(cwd, `${name}.csv`))).toEqual([
    expect.stringContaining("Ann"),
    undefined,
    BOB,
    expect.stringContaining("Ann"),
  ]);
});

test("a baseline that cannot be written is an error", async () => {
  const checks = [againstBaseline("out.csv", "out.csv/below.csv")];
  const cwd = folderWith({ "out.csv": ANN, "scenario.xml": scenario(rtest("t", { checks })) });
  expect((await runIn(cwd, UPDATE)).checks).toMatchObject([
    { status: "error", message: expect.stringContaining("The baseline was not updated") },
  ]);
});
