import { describe, expect, test } from "vitest";
import { assay, folderWith, runIn, writeFiles } from "../support/project.ts";
import { sizeIs, statuses, writing } from "../support/sources.ts";
import { rtest, scenario, script } from "../support/xml.ts";

const sized = (id, bytes, more) => rtest(id, { checks: [sizeIs("in.txt", bytes)], ...more });
const project = () =>
  folderWith({
    "in.txt": "abc",
    "scenario.xml": scenario([
      sized("a", 3, { tags: "fast,geo" }),
      sized("b", 4, { tags: "fast" }),
      sized("c", 3, { tags: "slow" }),
      sized("off", 3, { enabled: false }),
    ]),
    "other.xml": scenario(sized("z", 3, { tags: "geo" })),
  });
const tried = async (cwd, ...args) => {
  const { stdout, code } = await assay(["run", ".", "--format", "json", ...args], { cwd });
  const runs = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return [
    code,
    ...runs.map(({ tests }) =>
      tests
        .filter(({ status }) => status !== "skipped")
        .map(({ id }) => id)
        .join(),
    ),
  ];
};

describe("a selection", () => {
  test("runs the tests that meet every flag, and shows the rest as skipped", async () => {
    const cwd = project();
    expect(await tried(cwd, "--test", "a", "--test", "c,z")).toEqual([0, "z", "a,c"]);
    expect(await tried(cwd, "--tag", "fast")).toEqual([1, "a,b"]);
    const { result } = await runIn(cwd, ["--tag", "geo,slow", "--test", "a,b"]);
    expect(result.tests.map(({ message }) => message)).toEqual([
      undefined,
      "The test was not selected",
      "The test was not selected",
      "The test is disabled",
    ]);
  });

  test("by --failed follows each test's last verdict", async () => {
    const cwd = project();
    await tried(cwd);
    await tried(cwd, "--test", "a");
    expect(await tried(cwd, "--failed")).toEqual([1, "b"]);
    writeFiles(cwd, { "in.txt": "abcd" });
    expect(await tried(cwd, "--failed")).toEqual([0, "b"]);
    expect((await assay(["run", ".", "--failed"], { cwd })).code).toBe(2);
  });

  test.each([
    [["--test", "a,nope"], "--test nope matches no test"],
    [["--tag", "fats"], "fast"],
    [["--tag", ""], "matches no test"],
    [["--test", "off"], "No enabled test"],
    [["--test", "a", "--tag", "slow"], "No enabled test"],
    [["--failed"], "No selected test failed"],
  ])("that matches nothing is a usage error: %j", async (args, message) => {
    expect(await assay(["run", ".", ...args], { cwd: project() })).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});

describe("a test's change", () => {
  const text = (bytes) =>
    scenario(
      rtest("t", {
        processes: [
          script(
            `require("fs").writeFileSync("out.txt", require("fs").readFileSync("in.txt") + (process.env.EXTRA ?? ""))`,
          ),
        ],
        checks: [sizeIs("out.txt", bytes)],
      }),
    );

  test("is flaky only where neither the scenario nor its inputs changed", async () => {
    const cwd = folderWith({ "scenario.xml": text(3), "in.txt": "abc" });
    const seen = [];
    const run = async (files, env) => {
      writeFiles(cwd, files);
      const [test] = (await runIn(cwd, ["--junit", "junit.xml"], env)).result.tests;
      seen.push(`${test.status} ${test.change}`);
    };
    await run({});
    await run({});
    await run({ "in.txt": "abcd" });
    await run({ "scenario.xml": text(4) });
    await run({ "in.txt": "abcd" }, { EXTRA: "!" });
    await run({});
    expect(seen).toEqual([
      "passed new",
      "passed undefined",
      "failed regressed",
      "passed fixed",
      "failed flaky",
      "passed flaky",
    ]);
  });

  test("follows a file that the scenario names outside its folder", async () => {
    const elsewhere = folderWith({ "in.txt": "abc" });
    const cwd = folderWith({
      "scenario.xml": scenario(
        rtest("t", { processes: [script(writing("out", ""))], checks: [sizeIs(`${elsewhere}/in.txt`, 3)] }),
      ),
    });
    await runIn(cwd);
    writeFiles(elsewhere, { "in.txt": "ab" });
    const { result } = await runIn(cwd);
    expect([...statuses(result.tests), result.tests[0].change]).toEqual(["failed", "regressed"]);
  });
});
