import { expect, test } from "vitest";
import { check, command } from "../support/xml.ts";
import { parse, refusal, valid, withCheck, withHead, withProcess } from "./parsing.ts";

const declare = (values) =>
  `<variableCollection>${Object.entries(values)
    .map(([name, value]) => `<variable name="${name}" value="${value}"/>`)
    .join("")}</variableCollection>`;
const querying = (dbrequest) => withCheck(check({ type: "database", dataset: "a.db", dbrequest }, "eq", "1"));

test("variables build on earlier ones, are overridden from outside, and are filled in once", () => {
  const process = command("node", ["${out}", "$${out}", "$5"], { timeout: "${t}", deletebefore: "${out}/*,b" });
  const text = withProcess(process, declare({ base: "x", out: "${base}/r", t: "9" }));
  expect(valid(text, { base: "a,$&${t}" }).tests[0].processes[0]).toMatchObject({
    program: { args: ["a,$&${t}/r", "${out}", "$5"] },
    timeoutSeconds: 9,
    deleteBefore: ["a,$&${t}/r/*", "b"],
  });
});

test("an unknown name is an error where variables are declared, and a warning elsewhere", () => {
  const project = "<project>${ouy}</project>";
  expect(refusal(withHead(declare({ out: "" }) + project))).toMatch(/"ouy" is not declared Did you mean "out"/);
  expect(parse(withHead(project))).toMatchObject({
    scenario: { project: "${ouy}" },
    diagnostics: [{ severity: "warning" }],
  });
});

test("a given variable that nothing uses warns", () => {
  expect(parse(withHead(declare({ out: "" })), { ouy: "x" }).diagnostics).toMatchObject([
    { severity: "warning", suggestion: 'Did you mean "out"?' },
  ]);
});

test("variables that double without end are refused", () => {
  const doubling = Array.from({ length: 40 }, (_, n) => [`v${n}`, n ? `\${v${n - 1}}`.repeat(2) : "x"]);
  expect(refusal(withHead(declare(Object.fromEntries(doubling))))).toMatch(/beyond the limit/);
});

test.each([
  ["a = ${v}", "x' or '1'='1", "a = 'x'' or ''1''=''1'"],
  ["a like 'it''s ${v}%'", "d'Or", "a like 'it''s d''Or%'"],
  ['from "${v}"', 'a"b', 'from "a""b"'],
  ["/* it's ${v} */ ${v}", "*/", "/* it's ${v} */ '*/'"],
  ["\"it's\" = ${v} and '--' = ${v}", "a", "\"it's\" = 'a' and '--' = 'a'"],
  ["count(*) > ${v}", "5", "count(*) > 5"],
  ["1-${v}", "-5", "1-(-5)"],
  ["a = ${v}", "007", "a = '007'"],
  ["a = '$${v}'", "x", "a = '${v}'"],
])("in the query %s, the value %s stays a value", (query, v, expected) => {
  expect(valid(querying(query), { v }).tests[0].checks[0].source.query).toBe(expected);
});

test.each(["t_${v}", "[${v}]", "E'\\' ${v}'", "$a$ ${v} $a$"])("a variable in %s is refused", (query) => {
  expect(refusal(querying(query), { v: "x" })).toMatch(/cannot be quoted safely/);
});
