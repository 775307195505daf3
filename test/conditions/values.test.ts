import fc from "fast-check";
import { expect, test } from "vitest";
import { judgeValue } from "../../lib/checks/conditions.ts";

const judge = (value, comparator, expected = "", more = {}) => judgeValue({ value }, { comparator, expected, ...more });
const text = { as: "text" };
const date = { as: "date" };
const LONG = "123456789012345678901234567890";

test.each([
  // comparator, expected, values that pass, values that fail
  ["eq", "Canada", ["Canada"], ["canada", "Canada ", null]],
  ["eq", "400000", ["4E5", "+400000.00", " 400000"], ["400001", "400,000", "0x61A80"]],
  ["eq", "0", ["-0", "0e999999999", ".0"], [null, "", " ", "."]],
  ["eq", "", [null, ""], ["0", " "]],
  ["eq", `${LONG}1`, [`${LONG}1.0`], [`${LONG}2`]],
  ["eq", "1", ["1"], ["01"], text],
  ["eq", "1", ["1.1", "0.9"], ["1.1000000000000000000001", "1e999999999", "one", null], { tolerance: "0.1" }],
  ["eq", "1", ["1e-999999999"], ["-1e-999999999"], { tolerance: "1" }],
  ["noeq", "1", ["2", "one", null], ["1", "1.0"]],
  ["noeq", "1", ["2"], ["one", null], { as: "number" }],
  ["gt", "29", ["100", "1e999999999", "29.0000000000000000001"], ["29", "-100", "abc", "Infinity", "NaN", null]],
  ["gtoe", "0", ["0", "1e-999999999"], ["-1e-999999999", "", null]],
  ["lt", "-1", ["-2", "-1.5"], ["-1", "-0.5", "", null]],
  ["ltoe", "1", ["1.0", "0"], ["1.01", null]],
  ["lt", "29", ["100", ""], ["3", null], text],
  ["in range", " [ -1 , 10 ] ", ["-1", "9", "1e1"], ["-1.1", "10.1", "x", null]],
  ["not in range", "[1,10]", ["0", "11"], ["1", "10", "x", null]],
  ["in list", "(Switzerland, Canada,1)", ["Canada", "1.0"], ["Can", "", null]],
  ["not in list", "(a,1)", ["b", null], ["a", "01"]],
  ["null", "", [null], ["", "0", "null"]],
  ["notnull", "", ["", "0"], [null]],
  [
    "eq",
    "2024-03-01",
    ["20240301", "2024/03/01 00:00:00", "20240229230000-01:00"],
    ["2024-02-30", "20240301000000.000001"],
    date,
  ],
  ["gt", "1960-01-01T00:00:00.1Z", ["1960-01-01T00:00:00.2"], ["1960-01-01", "01/02/2024", null], date],
  ["date", "YYYYMMDD", ["20240229", "20000229"], ["19000229", "20241301", "20240100", "2024011", null]],
  ["date", "dd.mmm.yy HH:mm", ["31.Jan.24 23:59"], ["31.Apr.24 23:59", "31xJanx24 23:59", "31.Jan.24 23:60"]],
  ["date", "YYYYDDD", ["2024366"], ["2023366", "2024000"]],
  ["date", "CYYMMDD", ["1000229"], ["0000229"]],
  ["time", "HHMMSS", ["235959", "001300"], ["240000", "006000"]],
  ["match", "^Switz", ["Switzerland"], ["switz", " Switz", null]],
  ["nomatch", "ERROR", ["fine"], ["an ERROR"]],
  ["match", "(?i)^côte", ["CÔTE"], ["cote"]],
  ["match", "\\A[[:digit:][:upper:]]+\\z", ["1A"], ["A1Az", "d]", "1A\n"]],
  ["match", "^a.$", ["a🌍", "a\r", "ab\n"], ["a\n", "ab\nc"]],
  ["match", "(?ms)^b.c$", ["a\nb\nc\nd"], ["ab\nc"]],
  ["match", "^\\Q1.5*\\E\\h\\x{e9}\\pL\\-\\:{a}]", ["1.5* éß-:{a}]"], ["1x5* éß-:{a}]"]],
  ["match", "^[]\\w-.]{2}[^]]$", ["]-a", "a.b"], ["]-]", ",,a"]],
  ["match", "(?P<x>a|b)(?#again)(?P=x)", ["bb"], ["ab"]],
])("%s %s tells right values from wrong ones", (comparator, expected, passing, failing, more = {}) => {
  const statuses = (values) => values.map((value) => [value, judge(value, comparator, expected, more).status]);
  expect(statuses(passing)).toEqual(passing.map((value) => [value, "passed"]));
  expect(statuses(failing)).toEqual(failing.map((value) => [value, "failed"]));
});

test.each([
  "a++",
  "(?>a)",
  "a(?i)b",
  "(?i:a)",
  "(?x)a b",
  "\\Ka",
  "\\y",
  "\\<a",
  "a{,2}",
  "[:digit:]",
  "[[:^digit:]]",
  "[[=a=]]",
  "[a",
  "[a\\",
  "a\\",
  "C:\\data\\x",
])("the pattern %s is refused, not misread", (pattern) => {
  expect(judge("a", "nomatch", pattern)).toMatchObject({
    status: "error",
    message: expect.stringMatching(/not valid/),
  });
});

test("a pass that holds only numerically says so, unless numbers were asked for", () => {
  expect(judge("01", "eq", "1").warnings).toEqual([expect.stringMatching(/only as a number/)]);
  expect(judge("01", "in list", "(2,1)").warnings).toHaveLength(1);
  expect(judge("01", "in list", "(1,01)").warnings).toBeUndefined();
  expect(judge("01", "eq", "1", { as: "number" })).toEqual({ status: "passed", observed: "01" });
});

test("an unordered value equals its items in any order, but not other items", () => {
  const status = (comparator, expected) =>
    judgeValue({ value: "a:1|b:2", unorderedBy: "|" }, { comparator, expected }).status;
  expect([status("eq", "b:2|a:1"), status("noeq", "b:2|a:1"), status("eq", "b:2|a:1|a:1")]).toEqual([
    "passed",
    "failed",
    "failed",
  ]);
});

test("a runaway expression is an error, not a failure", () => {
  const verdict = judge(`${"a".repeat(60)}!`, "nomatch", "^(a+)+$");
  expect(verdict).toMatchObject({ status: "error", message: expect.stringMatching(/time limit of 5 s/) });
});

test("order and tolerance agree with integer arithmetic", () => {
  const decimal = (min) =>
    fc.tuple(
      fc.integer({ min, max: 120 }),
      fc.oneof(fc.integer({ min: -1, max: 1 }), fc.integer({ min: -30, max: 30 })),
    );
  const scaled = ([digits, exponent]) => BigInt(digits) * 10n ** BigInt(exponent + 30);
  const agrees = fc.property(decimal(-120), decimal(-120), decimal(0), (a, b, tolerance) => {
    const passes = (comparator, more) => judge(a.join("e"), comparator, b.join("e"), more).status === "passed";
    const difference = scaled(a) - scaled(b);
    expect(passes("gt")).toBe(difference > 0n);
    expect(passes("eq", { tolerance: tolerance.join("e") })).toBe(difference ** 2n <= scaled(tolerance) ** 2n);
  });
  fc.assert(agrees, { seed: 2, numRuns: 1000 });
});
