import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { folderWith, runIn } from "../support/project.ts";
import { logCheck, rtest, scenario, workspace } from "../support/xml.ts";

test("FME gets its parameters untouched, in a file when they are long, and its log is read", async () => {
  const parameters = { xy: "-123.0 49.1", files: '""a b.shp" "c\\d.shp""', empty: "", odd: "$(x) %PATH% é; *" };
  const long = "x y".repeat(50_000);
  const folder = folderWith({
    "Work Spaces/Roads.fmw": fmeWorkspace({
      write: { "$(out)": "$(xy)|$(files)|$(empty)|$(odd)|$(long)" },
      defaults: { long: "" },
      read: { roads: 3 },
      written: { "main roads": 2, lanes: 1 },
      warnings: ["Careful"],
      errors: ["One feature was rejected"],
    }),
    "scenario.xml": scenario(
      rtest("t", {
        processes: [
          workspace("work spaces\\roads.fmw", {
            parameters: { ...parameters, out: "a" },
            copylogto: "logs\\new/a.log",
          }),
          workspace("./Work Spaces/Roads.fmw", { parameters: { ...parameters, out: "b", long } }),
        ],
        checks: [logCheck("logs/new/a.log", "WARN  \\|Careful")],
      }),
    ),
  });
  const { code, processes } = await runIn(folder, ["--fme", path.relative(folder, fmeStandIn)]);
  expect(code).toBe(0);
  const joined = Object.values(parameters).join("|");
  expect(["a", "b"].map((name) => readFileSync(path.join(folder, name), "utf8"))).toEqual([
    `${joined}|`,
    `${joined}|${long}`,
  ]);
  expect(processes[0]).toMatchObject({
    exitCode: 0,
    peakMemoryKb: 60964,
    warnings: [expect.stringContaining("One feature was rejected")],
    fme: { durationMs: 62_500, warnings: 1, featuresRead: 3, featuresWrittenByType: { "main roads": 2, lanes: 1 } },
  });
  expect(readFileSync(path.join(folder, ".assay", processes[0].log), "utf8")).toContain(
    "Translation was SUCCESSFUL with",
  );
});

test("only a translation that reported failure satisfies expectedstatus=failure", async () => {
  const cases = [
    [{}, "passed", "failed", "the translation succeeded"],
    [{ behaviour: "fail", reason: "No such table" }, "failed", "passed", "the translation failed: No such table"],
    [{ behaviour: "fail", exitCode: 0 }, "failed", "passed", "Terminator"],
    [{ behaviour: "fail-on-shutdown", exitCode: 0 }, "failed", "passed", "FME_END_PYTHON"],
    [{ exitCode: 3 }, "failed", "error", "code 3 after reporting success"],
    [{ behaviour: "cut-short", exitCode: 2 }, "failed", "error", "no outcome"],
    [{ behaviour: "cut-short" }, "error", "error", "no outcome"],
    [{ behaviour: "no-log" }, "error", "error", "wrote no log"],
    [{ behaviour: "no-log", exitCode: 1 }, "error", "error", "wrote no log"],
    [{ behaviour: "crash" }, "error", "error", "SIGKILL"],
    [{ behaviour: "no-licence" }, "error", "error", "Maximum number of engines reached (-508)"],
    [undefined, "error", "error", "11.fmw does not exist"],
  ];
  const tests = cases.map((_, index) =>
    rtest(`t${index}`, {
      processes: ["success", "failure"].map((expectedstatus) => workspace(`${index}.fmw`, { expectedstatus })),
    }),
  );
  const files = cases.flatMap(([content], index) => (content ? [[`${index}.fmw`, fmeWorkspace(content)]] : []));
  const folder = folderWith({ ...Object.fromEntries(files), "scenario.xml": scenario(tests) });
  const { code, result } = await runIn(folder, [], { ASSAY_FME: fmeStandIn });
  expect(code).toBe(3);
  expect(
    result.tests.map(({ processes: [first, second] }) => [
      first.status,
      second.status,
      first.message ?? second.message,
    ]),
  ).toEqual(cases.map(([, first, second, message]) => [first, second, expect.stringContaining(message)]));
});

test("a missing FME is an error that says how to name one, and leaves no older log to be read", async () => {
  const processes = [workspace("a.fmw", { expectedstatus: "failure", copylogto: "a.log" })];
  const folder = folderWith({
    "a.fmw": fmeWorkspace(),
    "A.log": "Translation FAILED",
    "scenario.xml": scenario(rtest("t", { processes, checks: [logCheck("A.log", "FAILED")] })),
  });
  const run = await runIn(folder, ["--fme", "./nowhere/fme"], { ASSAY_FME: fmeStandIn });
  expect(run.processes[0]).toMatchObject({ status: "error", message: expect.stringMatching(/nowhere.fme.*--fme/) });
  expect(run.checks[0].status).not.toBe("passed");
});
