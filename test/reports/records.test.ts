import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { localStores } from "../../lib/local/stores.ts";
import { markedCell } from "../../lib/reports/cells.ts";
import { drawing } from "../../lib/reports/drawing.ts";
import { MAX_PACKED_BYTES, reportData } from "../../lib/reports/html-data.ts";
import { ORDERS } from "../browser/orders.ts";
import { square } from "../support/datasets-shapefile.ts";
import { assay, folderWith } from "../support/project.ts";

test("the terminal shows differences and violations as tables", async () => {
  const { stdout } = await assay(["run", "scenario.xml"], { cwd: folderWith(ORDERS) });
  const squeezed = stdout.replace(/ +/g, " ");
  for (const text of [
    "2 changed, 1 missing, 1 extra, 3 equal (orders.csv against expected.csv)",
    "missing columns: gone\n extra columns: added",
    "The key is not unique: 4 records",
    "The key has a null in 2 records",
    'changed 1 name Ann[] "Ann[ ]"\n total [10.00] [10.50]',
    "gate. Ring [twice.] All goods a",
    'extra 4 "Zoë\\u{a0}Li" 40.00',
    "more fields",
    "- expected + observed . both",
    "2 or more: stopped early",
    "passed numbered 6 0",
    "1 [10.50]\n 2 [20.00]",
    "- 3 | Total 30.00\n + 3 | Total 31.00\n | ^^^^^",
    "full list: .assay/runs/",
  ]) {
    expect(squeezed).toContain(text);
  }
  expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBeLessThan(170);
});

test.each([
  ["Rue du Port", "Rue de la Port", "Rue [du] Port"],
  [null, "null", "[null]"],
  ["null", null, '["null"]'],
  ["", null, '[""]'],
  ["\x1b[2J", "x", '"[\\u{1b}[2J]"'],
  ["e\u0301", "é", "[e\\u{301}]"],
  [`${"1".repeat(50)}2`, `${"1".repeat(50)}3`, `[…${"1".repeat(12)}2]`],
])("%j against %j is marked as %s", (value, other, marked) => {
  expect(markedCell(value, other)).toBe(marked);
});

test("a drawing shows a vertex that moved by less than a character, and a lone point", () => {
  const shape = (ring) => ({ paths: [ring], filled: true });
  const nudged = square(0, 0, 1000).with(2, [1000, 1000.001]);
  const [, top] = drawing({ expected: shape(square(0, 0, 1000)), observed: shape(nudged) });
  expect(top).toMatch(/^│ +\.{20}\* +│$/);
  expect(drawing({ observed: shape([[5, 5]]) })[1]).toMatch(/^│ +\+ +│$/);
});

test("the one-file report holds a list of differences whole, or not at all", async () => {
  const stores = localStores(folderWith());
  await stores.objects.write("small.csv", "a,b\r\n");
  await stores.objects.write("large.csv", randomBytes(MAX_PACKED_BYTES).toString("hex"));
  const checks = [{ details: "large.csv" }, { details: "small.csv" }];
  const { files } = await reportData(stores, { id: "r", scenarioId: "s", tests: [{ id: "t", processes: [], checks }] });
  expect(Object.keys(files)).toEqual(["runs/r/scenario.xml", "small.csv"]);
});
