import { symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { formatDiagnostic } from "../../lib/reports/diagnostics.ts";
import { assay, folderWith } from "../support/project.ts";
import { parse, withHead } from "./parsing.ts";

const faulty = `<scenario>
  <rtestCollection>
    <rtest id="a" lable="x">
      <checkColection>
        <check>
          <source type="logfile" dataset="a.log"/>
          <condition comparator="gt"
\texpectedvalue="ten"/>
        </check>
      </checkColection>
    </rtest>
  </rtestCollection>
</scenario>`;

test("validate shows every problem at its place, and exits with 2", async () => {
  const cwd = folderWith({ "s.xml": faulty.replaceAll("\n", "\r\n") });
  const { code, stdout } = await assay(["validate", "s.xml"], { cwd });
  expect(stdout).toBe(`s.xml:3:19: error: <rtest> has no attribute "lable"
  3 |     <rtest id="a" lable="x">
    |                   ^
  Did you mean "label"?

s.xml:4:7: error: <rtest> has no element <checkColection>
  4 |       <checkColection>
    |       ^
  Did you mean "checkCollection"?

s.xml:8:2: error: "ten" is not a number
  8 |  expectedvalue="ten"/>
    |  ^
  Write a number as 1234.5, with a point and no separators.

invalid  s.xml (3 errors)
`);
  expect(code).toBe(2);
});

test("validate takes variables, and exits with 0 on a valid scenario", async () => {
  const cwd = folderWith({ "s.xml": withHead("<project>${p}</project>") });
  const result = await assay(["validate", "s.xml", "--var", "p=x"], { cwd });
  expect(result).toMatchObject({ code: 0, stdout: "valid  s.xml (1 test, 1 check)\n" });
});

test("a folder gives its scenarios and its broken XML, in order and once each", async () => {
  const good = withHead("");
  const cwd = folderWith({
    ...{ "b.XML": good, "a/c.xml": good, "cut.xml": good.slice(0, 60), "empty.xml": "", "other-cut.xml": "<a><b>" },
    ...{ ".assay/s.xml": good, "node_modules/s.xml": good, "s.txt": good, "._b.xml": "\0" },
    "data.xml": '<!DOCTYPE a SYSTEM "a.dtd"><!-- <scenario> --><a>&nbsp;</a>',
    "large.xml": `<a>${"<b/>".repeat(3_000_000)}</a>`,
  });
  symlinkSync(cwd, path.join(cwd, "a/loop"), "junction");
  const { code, stdout } = await assay(["validate", ".", "b.XML", "--format", "json"], { cwd });
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(results.map(({ file, valid }) => `${path.basename(file)} ${valid}`)).toEqual([
    "c.xml true",
    "b.XML true",
    "cut.xml false",
    "empty.xml false",
    "other-cut.xml false",
  ]);
  expect(code).toBe(2);
});

test.each([
  ["missing.xml", "missing.xml does not exist"],
  ["data", "data holds no scenario"],
])("the path %s is bad usage", async (given, message) => {
  const result = await assay(["validate", given], { cwd: folderWith({ "data/a.xml": "<a/>" }) });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a diagnostic on a long line shows a window with its caret, and no control character", () => {
  const padding = `<!--${"\u009b\u202e".repeat(500)}-->`;
  const [diagnostic] = parse(withHead(`${padding}<oops/>${padding}`)).diagnostics;
  const [heading, line, caret] = formatDiagnostic({ ...diagnostic, file: "\u001b[2J\n" }).split("\n");
  expect(line.slice(caret.indexOf("^"))).toMatch(/^<oops\/>/);
  expect(line.length).toBeLessThan(160);
  expect(heading + line).not.toMatch(/\p{C}/u);
});
