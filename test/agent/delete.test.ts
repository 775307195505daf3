import { existsSync, symlinkSync } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { deleteMatches } from "../../agent/delete.ts";
import { NO_POLICY as policy } from "../../agent/policy/policy.ts";
import { folderWith, runIn } from "../support/project.ts";
import { command, logCheck, rtest, scenario } from "../support/xml.ts";

vi.mock("node:fs/promises", { spy: true });

const numbered = (count, name) => Array.from({ length: count }, (_, index) => name.replace("#", index));
const empty = (names) => Object.fromEntries(names.map((name) => [name, ""]));
const surviving = (folder, names) => names.filter((name) => existsSync(path.join(folder, name)));

test("deletebefore and deleteafter remove what their patterns match, and nothing else", async () => {
  const doomed = [...numbered(20, "result/#.log"), "Result2/OLD.CSV", "a[1].txt", "run1/x.tmp", "city.gdb/sub/a"];
  const kept = ["result/a.log.keep", "result/.hidden.log", "a1.txt", "run12/x.tmp", "a".repeat(200)];
  const outside = folderWith(empty(["kept.txt", "named.txt"]));
  const patterns = ["result\\*.log", "./result2/old.csv", "a[1].txt", "run?/*.tmp", "city.gdb", "absent/*", "link"];
  const deletebefore = [...patterns, `${outside}/n*.txt`, `${"*a".repeat(30)}b`].join(",");
  const processes = [
    command("sh", ["-c", "test ! -e city.gdb && touch made.tmp"], { deletebefore, deleteafter: "made.tmp" }),
  ];
  const folder = folderWith({ ...empty([...doomed, ...kept]), "scenario.xml": scenario(rtest("t", { processes })) });
  symlinkSync(outside, path.join(folder, "link"));
  expect((await runIn(folder)).code).toBe(0);
  expect(surviving(folder, [...doomed, "made.tmp", "link", ...kept])).toEqual(kept);
  expect(surviving(outside, ["kept.txt", "named.txt"])).toEqual(["kept.txt"]);
});

test("a pattern that matches over 20 files deletes nothing and stops the run", async () => {
  const names = ["one.txt", ...numbered(21, "#.log")];
  const touch = (options) => command("touch", ["ran"], options);
  const tests = [
    rtest("first", {
      processes: [touch({ deletebefore: "one.txt,*.log" }), touch()],
      checks: [logCheck("one.txt", "x")],
    }),
    rtest("second", { processes: [touch()] }),
  ];
  const folder = folderWith({ ...empty(names), "scenario.xml": scenario(tests) });
  const { code, processes, checks } = await runIn(folder);
  expect(code).toBe(3);
  expect([...processes, ...checks].map(({ status }) => status)).toEqual(["error", "skipped", "skipped", "skipped"]);
  expect(processes[0].message).toContain("*.log matches more than 20 files");
  expect(surviving(folder, [...names, "ran"])).toEqual(names);
});

test.each([
  ["big", "more than 20 files"],
  [".", "scenario's own folder"],
  ["../..", "scenario's own folder"],
  ["../te*", "scenario's own folder"],
  ["../alias/tests", "scenario's own folder"],
  ["link/*.txt", "through a link"],
  ["*/kept.txt", "through a link"],
  ["../../top/te*/link/kept.txt", "through a link"],
  ["out.csv", "OUT.csv or out.csv"],
  ["C:\\out\\*.csv", "is a Windows path"],
])("%s is refused: %s", async (pattern, message) => {
  const inside = ["one.txt", "out.csv", "OUT.csv", ...numbered(21, "big/#/a")].map((name) => `top/tests/${name}`);
  const names = [...inside, "other/kept.txt"];
  const root = folderWith(empty(names));
  symlinkSync(path.join(root, "other"), path.join(root, "top/tests/link"));
  symlinkSync(".", path.join(root, "top/alias"));
  await expect(
    deleteMatches({ folder: path.join(root, "top/tests"), policy }, ["one.txt", pattern], "deletebefore"),
  ).rejects.toThrow(message);
  expect(surviving(root, names)).toEqual(names);
});

test("a locked file is a fault", async () => {
  // Nothing is locked against root, who often runs the tests.
  vi.mocked(rm).mockRejectedValueOnce(new Error("EBUSY: resource busy or locked"));
  await expect(
    deleteMatches({ folder: folderWith({ "a.txt": "" }), policy }, ["a.txt"], "deleteafter"),
  ).rejects.toMatchObject({
    name: "DeleteError",
    message: expect.stringMatching(/deleteafter could not delete .*a\.txt: EBUSY/),
  });
});
