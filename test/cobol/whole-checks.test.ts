import { expect, test } from "vitest";
import { file, link, must, rule, rulesCheck, runRules, tag, unique, verdictsOf, when } from "../rules/rules.ts";
import { runIn, writeFiles } from "../support/project.ts";
import { statuses } from "../support/sources.ts";
import { bytes, cobol, fileOf } from "./copybooks.ts";

const source = (dataset, more) => file(dataset, cobol("r.cpy", more));
const comparison = (observed, attributes, expected) =>
  tag("check", {}, tag("source", observed), tag("compare", attributes, expected ? tag("source", expected) : []));

test("rules decode only the fields that they read, and test bytes even where those are invalid", async () => {
  const files = {
    "r.cpy": "01 R. 05 KEYS. 10 ID PIC 9. 05 N PIC S999 COMP-3.",
    "r.dat": bytes("f1 123c f2 4040 f3 61a5"),
    "r.csv": "a\nx'4040'\n",
  };
  const blank = tag("exists", { source: "all" }, link("ID"), when("N", "eq", "x'4040'"));
  const { checks } = await runRules(
    files,
    [
      rulesCheck(source("r.dat"), [
        rule("other", must("keys.id", "in range", "[1,3]")),
        rule("notBlank", must("N", "noeq", "x'4040'")),
        rule("ordered", when("N", "gt", "x'2000'"), must("N", "in list", "(x'61A5', x'0000')")),
        rule("linked", blank),
        rule("short", must("N", "noeq", "x'40'")),
      ]),
      rulesCheck(source("r.dat"), [rule("decoded", must("N", "notnull"))]),
      rulesCheck(file("r.csv"), [
        rule("text", must("a", "eq", "x'4040'")),
        rule("unordered", must("a", "gt", "x'40'")),
      ]),
    ],
    { all: source("r.dat") },
  );
  expect(checks.map(verdictsOf)).toEqual([
    {
      other: [3, []],
      notBlank: [3, [2]],
      ordered: [2, [2]],
      linked: [3, [1, 3]],
      short: "N has 2 bytes, and the literal 1",
    },
    "r.dat: record 2: field N at offset 1, x'4040', is not a packed decimal that fits PIC S999",
    { text: [1, []], unordered: `"x'40'" is not a number` },
  ]);
  expect(checks[0].rules[1].samples[0].values).toMatchObject([{ name: "N", value: "x'4040'" }]);
});

test("a rule may leave out the inactive side of a REDEFINES, and never passes by reading it", async () => {
  const files = {
    "r.cpy": "01 R. 05 K PIC X. 05 N PIC S999 COMP-3. 05 T REDEFINES N PIC XX.",
    "r.dat": bytes("d5 123c e3 c1c2"),
  };
  const total = tag(
    "test",
    { comparator: "eq", expectedvalue: 123 },
    tag("aggregate", { function: "sum", field: "N" }),
  );
  const { checks } = await runRules(files, [
    rulesCheck(source("r.dat"), [
      rule("selected", when("K", "eq", "N"), must("N", "gt", 0)),
      rule("negative", must("N", "noeq", 0)),
      rule("present", must("N", "notnull")),
      rule("sum", total),
    ]),
    rulesCheck(source("r.dat", { recordtypes: "N when K = 'N', T otherwise", layer: "N" }), [rule("sum", total)]),
  ]);
  expect(checks.map(verdictsOf)).toEqual([
    { selected: [1, []], negative: [2, [2]], present: [2, [2]], sum: [2, [1, 2]] },
    { sum: [1, []] },
  ]);
  expect(checks[0].warnings).toEqual([expect.stringContaining("record 2: field N at offset 1, x'C1C2'")]);
});

test("fields are compared as their types say, and any text survives rules, comparisons and a baseline", async () => {
  const copybook = "01 R. 05 ID PIC 9(3). 05 CODE PIC X(4). 05 N PIC 9. 05 V PIC S9V9 OCCURS 0 TO 1 DEPENDING ON N.";
  const texts = ["007", "", '"', 'a,"b', "a\nb", "\rb", "\0a", " é", "=1", "\x1a", "\x85"];
  const records = texts.map((CODE, at) => ({ ID: String(at + 1), CODE }));
  const data = (all) => fileOf(copybook, all, { recfm: "V" });
  const of = (dataset) => source(dataset, { recfm: "V" });
  const files = {
    "r.cpy": copybook,
    "odd.dat": data(records),
    "one.dat": data([{ ID: "7", CODE: "007", N: "1", "V(1)": "-1.5" }]),
    "same.csv": "ID,CODE,N,V(1)\n007,007,1.0,-1.50\n",
    "other.csv": "ID,CODE,N,V(1)\n7,7,1,-1.5\n",
  };
  const { checks, folder } = await runRules(files, [
    comparison(of("one.dat"), { key: "ID" }, file("same.csv")),
    comparison(file("other.csv"), { key: "ID" }, of("one.dat")),
    rulesCheck(of("odd.dat"), [rule("r", unique("CODE"), must("CODE", "notnull"), must("V(1)", "null"))]),
    rulesCheck(of("odd.dat"), [rule("shown", must("CODE", "eq", "none"))]),
    comparison(of("odd.dat"), { key: "ID", baseline: "odd.csv" }),
  ]);
  expect(statuses(checks)).toEqual(["passed", "failed", "passed", "failed", "error"]);
  expect(checks[1].samples[0].fields).toMatchObject([{ name: "CODE", expected: "007", observed: "7" }]);
  expect(checks[3].rules[0].samples.map(({ values }) => values[0].value)).toEqual(texts);

  await runIn(folder, ["--update-baselines"]);
  writeFiles(folder, { "odd.dat": data(records.with(6, { ID: "7", CODE: " a" })) });
  expect((await runIn(folder)).checks[4].counts).toEqual({ equal: 10, changed: 1, missing: 0, extra: 0 });
});
