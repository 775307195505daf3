import { expect, test } from "vitest";
import { assay, folderWith } from "../support/project.ts";
import { rtest, scenario } from "../support/xml.ts";
import { file, link, must, rule, rulesCheck, runRules, tag, unique, verdictsOf, when } from "./rules.ts";

async function verdicts(text, rules, name = "a.csv") {
  const { checks } = await runRules({ [name]: text }, [rulesCheck(file(name), rules)]);
  return verdictsOf(checks[0]);
}

const runAsText = (text, rules) =>
  assay(["run", "scenario.xml"], {
    cwd: folderWith({
      "a.csv": text,
      "scenario.xml": scenario(rtest("t", { checks: [rulesCheck(file("a.csv"), rules)] })),
    }),
  });

test("30-digit ids that one float would hold stay apart", async () => {
  const [a, b] = [`${"1".repeat(29)}1`, `${"1".repeat(29)}2`];
  const sum = tag(
    "test",
    { comparator: "eq", expectedvalue: `${"2".repeat(29)}3` },
    tag("aggregate", { function: "sum", field: "id" }),
  );
  expect(
    await verdicts(`id\n${a}\n${b}\n`, [
      rule("eq", must("id", "eq", a)),
      rule("unique", unique("id", "number")),
      rule("sum", sum),
    ]),
  ).toEqual({
    eq: [2, [2]],
    unique: [2, []],
    sum: [2, []],
  });
});

test("timestamps are compared, to the last digit", async () => {
  const text = "at\n2024-01-01T00:00:00Z\n2024-01-01T00:00:00.000000001Z\n";
  expect(await verdicts(text, rule("r", must("at", "ltoe", "2024-01-01", { as: "date" })))).toEqual({ r: [2, [2]] });
});

test("a misplaced <test> is refused, and not ignored", async () => {
  const { code, stderr } = await runAsText("n\n1\n", [rule("r", unique("n")), must("n", "gt", "5")]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("<ruleCollection> has no element <test>")]);
});

test("100 is greater than 29", async () => {
  expect(await verdicts("n\n100\n3\n", rule("r", must("n", "gt", "29")))).toEqual({ r: [2, [2]] });
});

test("a rule that examines no record fails, unless it has allowempty", async () => {
  const rules = [when("n", "eq", "2"), must("n", "gt", "0")];
  const { checks } = await runRules({ "none.csv": "n\n", "one.csv": "n\n1\n" }, [
    rulesCheck(file("none.csv"), [rule("a", unique("n")), rule({ id: "b", allowempty: true }, unique("n"))]),
    rulesCheck(file("one.csv"), [rule({ id: "a", allowempty: false }, rules), rule("b", rules)], { allowempty: true }),
  ]);
  for (const check of checks) {
    expect(check.status).toBe("failed");
    expect(check.rules).toMatchObject([
      { status: "failed", examined: 0, message: expect.stringContaining("examined no record") },
      { status: "passed", examined: 0 },
    ]);
  }
});

test("a violation gives exit code 1, and its trailing space can be seen", async () => {
  const [failed, passed] = await Promise.all(
    ['"OPEN "', "OPEN"].map((cell) => runAsText(`s\n${cell}\n`, rule("r", must("s", "eq", "OPEN")))),
  );
  expect([failed.code, passed.code]).toEqual([1, 0]);
  expect(failed.stdout).toMatch(/\["?OPEN(·|␣| ")/);
});

test("duplicate and null keys multiply no record", async () => {
  const count = tag("test", { field: "n", comparator: "eq" }, tag("aggregate", { function: "count" }, link("k")));
  const rules = [rule("exists", tag("exists", {}, link("k"))), rule("count", count), rule("unique", unique("k"))];
  expect(await verdicts("k,n\na,2\na,2\n,0\n,0\nb,1\n", rules)).toEqual({
    exists: [5, [3, 4]],
    count: [5, []],
    unique: [5, [1, 2, 3, 4]],
  });
});

test("null, empty and absent mean what they do in a condition", async () => {
  const rules = [
    rule("null", must("a", "null")),
    rule("empty", must("a", "eq", "")),
    rule("zero", must("a", "eq", "0")),
    rule("absent", must("b", "null")),
  ];
  expect(await verdicts('{"a":null}\n{"a":""}\n', rules, "a.jsonl")).toEqual({
    null: [2, [2]],
    empty: [2, []],
    zero: [2, [1, 2]],
    absent: expect.stringContaining("there is no field b"),
  });
});

test("values are compared, and not their spellings: minus zero, a date's midnight, letter case", async () => {
  const rules = [rule("zero", unique("n", "number")), rule("midnight", unique("d", "date")), rule("case", unique("s"))];
  expect(await verdicts("n,d,s\n0,2024-01-01,a\n-0.0,2024-01-01T00:00:00.000,A\n", rules)).toEqual({
    zero: [2, [1, 2]],
    midnight: [2, [1, 2]],
    case: [2, []],
  });
});

test("a source that cannot be read is an error, and not a violation", async () => {
  const { code, checks } = await runRules(
    { "a.csv": "k\n1\n" },
    [rulesCheck(file("a.csv"), rule("r", tag("exists", { source: "gone" }, link("k"))))],
    {
      gone: file("gone.csv"),
    },
  );
  expect([code, checks[0].status, checks[0].message]).toEqual([3, "error", expect.stringContaining("gone.csv")]);
});

test("a byte-order mark hides no field, and shows where it is in a value", async () => {
  const { checks } = await runRules({ "a.csv": "\ufeffid,n\r\na,1\r\nb,\ufeffx\r\n" }, [
    rulesCheck(file("a.csv"), [rule("first", unique("id")), rule("inside", must("n", "in list", "(1,x)"))]),
  ]);
  expect(verdictsOf(checks[0])).toEqual({ first: [2, []], inside: [2, [2]] });
  expect(checks[0].rules[1].samples[0].values[0].value).toBe("\ufeffx");
});
