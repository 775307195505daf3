import { expect, test } from "vitest";
import { parse, refusal, withCheck } from "../scenario/parsing.ts";
import { count, value } from "../support/datasets.ts";
import { reportCheck } from "../support/invoices.ts";
import { assay, folderWith, runIn } from "../support/project.ts";
import { attributesOf, check, escapeXml, rtest, scenario, script } from "../support/xml.ts";

const FILES = {
  "a.csv": "n,id\n100,123456789012345678901234567890\n0.30,x\n",
  "a.log": "start\nwrote 2 rows\n",
  "big.log": "x\n".repeat(2_000_001),
};
const LOG = { type: "logfile", dataset: "a.log" };
const verify = (expression, id) => `<verify${attributesOf({ id, expression })}/>`;
const named = (id, xml) => xml.replace("<check>", `<check id="${id}">`);
const condition = (source, attributes) => check(source, undefined, undefined, attributes);
const EARLIER = [
  named("n", check(value("a.csv", "n 1"), "eq", "100")),
  named("id", check(value("a.csv", "id 1"), "notnull")),
  named("broken", check(count("absent.csv"), "eq", "1")),
  named("report", reportCheck("a.log", { baseline: "a.csv" })),
];

/** Each row is a check, or an expression to verify, with its status and a pattern of its message. */
async function expectVerdicts(rows, args = []) {
  const checks = [
    ...EARLIER,
    ...rows.map(([row]) => (row.startsWith("<") ? row : verify(row))),
    verify("true", "later"),
  ];
  const tests = [
    rtest("first-test", { checks: [EARLIER[0]] }),
    rtest("off", { checks: [EARLIER[0]], enabled: false }),
    rtest("t", { processes: [script("", { id: "load" })], checks }),
  ];
  const run = await runIn(folderWith({ ...FILES, "scenario.xml": scenario(tests) }), args);
  const results = run.result.tests[2].checks.slice(EARLIER.length);
  for (const [index, [row, status, message = ""]] of rows.entries()) {
    expect.soft(results[index].status, `${row}: ${results[index].message}`).toBe(status);
    expect.soft(results[index].message ?? "", row).toMatch(message);
  }
  expect(results.at(-1).status).toBe("passed");
  return results;
}
const all = (status, ...expressions) => expressions.map((expression) => [expression, status]);

test("an expression sees variables, and earlier processes, checks and tests", async () => {
  const quote = `"); while (true) {} //\${x}`;
  await expectVerdicts(
    [
      ...all(
        "passed",
        'checks.n.observed === "100" && processes.load.exitCode === 0 && checks.n.warnings.length >= 0',
        'checks.report.status == "failed" && checks.report.counts.missing == 1',
        'checks.report.samples.some(({ kind }) => kind == "changed")',
        'tests["first-test"].checks.n.observed == 100 && tests["first-test"].status == "passed"',
        `variables.quote.length == ${quote.length} && variables.testId == "t"`,
        '!("nope" in checks) && Object.keys(checks).length == 4',
        "<verify>checks.n.observed &gt; 1 // why\n &amp;&amp; true</verify>",
        `<check id="inside"><verify>${escapeXml("1 < 2")}</verify></check>`,
        'checks.inside.status == "passed"',
      ),
      ['checks.nn.observed != "1"', "error", /checks.nn does not exist. Did you mean "n"/],
      ['checks.n.observd != "1"', "error", /Did you mean "observed"/],
      ["!checks.n.observed.isEmpty", "error", /text has no isEmpty/],
      ['checks.later.status != "failed"', "error", /checks.later is not earlier/],
      ['checks.broken.status != "failed"', "error", /ended in an error \(absent.csv does not exist/],
      ['tests.off.status != "failed"', "error", /was not tried/],
      ['tests.t.status != "failed"', "error", /not earlier/],
      ['variables.nope != "x"', "error", /variables.nope does not exist/],
      ['(checks.n.status = "x") == "x"', "error", /cannot be changed/],
      ['value != "x"', "error", /not defined/],
    ],
    ["--var", `quote=${quote}`],
  );
});

test("data never passes through a float, and ordering is numeric", async () => {
  await expectVerdicts([
    ...all(
      "passed",
      'checks.n.observed > "29" && checks.n.observed >= 100 && "2026-01-02" > "2026-01-01"',
      'decimal("0.1").plus(0.2) == "0.30" && decimal(2) < decimal(10) && decimal("1.0") === decimal(1)',
      'decimal(checks.id.observed).plus(1).toString() == "123456789012345678901234567891"',
      'decimal(1).dividedBy(8).eq("0.125") && decimal(2).dividedBy(3, 2).eq("0.67") && decimal("1e2").toString() == "100"',
      'decimal("-2.5").round().eq(-3) && decimal("2.5").round(0, "half-even").eq(2) && decimal("-0.01").round(1, "floor").toFixed(2) == "-0.10"',
      'decimal("1.5").times("-1.5").minus(1).abs().lte("3.25") && String(decimal("0.00")) == "0"',
    ),
    ...all(
      "failed",
      "decimal(1) != decimal(1)",
      'checks.n.observed < "29"',
      'decimal(checks.id.observed) == "123456789012345678901234567891"',
      '"" == 0',
    ),
    ...all(
      "error",
      "decimal(1) + 1 == 2",
      'decimal(1) + "1" == "11"',
      "Math.abs(decimal(1)) == 1",
      "checks.id.observed == 123456789012345678901234567891",
      'checks.id.observed - "123456789012345678901234567891" == 0',
      "checks.n.observed !== 100",
      "checks.n.observed + 1 > 0",
      "checks.n != checks.id",
      '!("N/A" > 5)',
      'Number("x") != 1',
      "0.1 + 0.2 != 0.3",
      "decimal(1).dividedBy(3).gt(0)",
      "decimal(1).dividedBy(0, 2).gt(0)",
      'decimal("1e999999999").gt(0)',
      "decimal(null).eq(0)",
    ),
  ]);
});

test("guarding the operators leaves the rest of JavaScript as it is", async () => {
  await expectVerdicts(
    all(
      "passed",
      "1 + 2 * 3 - 4 / 2 == 5 && 10 - 2 - 3 == 5 && -2 * -3 == 2 ** 3 - 2 && 1 << 2 + 1 == 8 && 1 < 2 == true",
      `/^[<)/]+ ==$/.test("<)/ ==") && 'a > "b"'.length == 7 && \`)\` == ")" && 1e-3 < .5 && 0xe+1 == 15`,
      'typeof 1 + 1 == "number1" && ({ in: 1, if: 2 }).in + [1, 2][1] == 3 && (1 > 2 ? 1 : 2 + 1) == 3',
      "[1].find((x) => x > 1) === undefined && [] instanceof Array && (null?.a ?? 1) == 1 && new Date(1) > new Date(0)",
      "<verify>(() => { let sum = 0\n for (let i = 0; i &lt; 3; i++) sum += i\n for (const x of [1]) { if (x > 0) sum++ }\n sum > 1\n return sum\n == 4 })()</verify>",
    ),
  );
});

test("every kind of check is shown to fail: verify, expression and expectedexpression, with what they read", async () => {
  const amount = value("a.csv", "n 2");
  const results = await expectVerdicts([
    ["checks.n.observed == 99", "failed", /checks.n.observed is "100"/],
    [condition(amount, { expression: "value.length == 2" }), "failed"],
    [
      condition(amount, { comparator: "eq", expectedexpression: "decimal(checks.n.observed).times(2)" }),
      "failed",
      /is "100"/,
    ],
    [condition(amount, { expression: "value.length == 4" }), "passed"],
    [condition(amount, { comparator: "eq", expectedexpression: 'decimal("0.1").times(3)' }), "passed"],
    [condition(amount, { comparator: "in range", expectedexpression: "[0, checks.n.observed]" }), "passed"],
    [condition(LOG, { expression: 'value.startsWith("wrote")' }), "passed", /Line 2 of a.log/],
    [condition(LOG, { expression: "value == checks.n.observed" }), "failed", /No line/],
    [condition(LOG, { comparator: "match", expectedexpression: '"wrote " + 2' }), "passed"],
    [condition(LOG, { comparator: "nomatch", expectedexpression: '"wrote"' }), "failed"],
    [condition(LOG, { expression: '!value.includes("wrote")' }), "passed"],
  ]);
  expect(results[1]).toMatchObject({ comparator: "expression", expected: "value.length == 2", observed: "0.30" });
  expect(results[2]).toMatchObject({ expected: "200", observed: "0.30" });
  expect(results[10].warnings.join()).toMatch(/proves little/);
});

test("error is not failure: an expression that throws, or gives the wrong kind of thing", async () => {
  const giving = (comparator, expectedexpression) => condition(count("a.csv"), { comparator, expectedexpression });
  await expectVerdicts([
    ...["1", '"true"', "null", "undefined", "[]", "Promise.resolve(true)"].map((row) => [
      row,
      "error",
      /true or false/,
    ]),
    ['JSON.parse("{")', "error", /SyntaxError/],
    [condition(count("a.csv"), { expression: "value" }), "error", /true or false/],
    [condition(LOG, { expression: "value > 5" }), "error", /Line 1 of a.log/],
    [condition({ ...LOG, dataset: "big.log" }, { expression: "true" }), "error", /over 4000000 characters/],
    [giving("noeq", "0.1 + 0.2"), "error", /the float 0.30000000000000004/],
    ...["undefined", "null", "true", "[1]", "NaN"].map((row) => [giving("noeq", row), "error", /no expected value/]),
    [giving("gt", '"many"'), "error", /not a number/],
    [giving("not in list", '["a,b"]'), "error", /cannot stand in a list/],
  ]);
});

test("an expression has limits, no access to the machine, and leaves nothing to the next", async () => {
  await expectVerdicts([
    [
      '[typeof process, typeof require, typeof fetch, typeof std, typeof os].every((type) => type == "undefined")',
      "passed",
    ],
    ["(globalThis.left = true)", "passed"],
    ['typeof left == "undefined"', "passed"],
    ["(() => { while (true) {} })()", "error", /limit of 5 s/],
    ["Array.from({ length: 400 }, () => new ArrayBuffer(1e6)).length > 0", "error", /128 MiB/],
    ["(function again() { return !again() })()", "error", /stack/],
  ]);
});

test("validation gives a syntax error its place", async () => {
  const folder = folderWith({ "s.xml": withCheck(`  ${verify("1 +")}`) });
  const { code, stdout } = await assay(["validate", "s.xml", "--format", "json"], { cwd: folder });
  expect(code).toBe(2);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([
    { line: 4, column: 11, message: expect.stringMatching(/cannot be read/) },
  ]);
  expect(parse(withCheck(verify("variables.yaer > 1"))).diagnostics).toMatchObject([
    { severity: "warning", suggestion: 'Did you mean "year"?' },
  ]);
});

test.each([
  [verify("'${x}' == 'a'"), /variables.name/],
  [verify("false) || (true"), /brackets do not match/],
  [verify("true // && false"), /comment/],
  [verify(`${"(".repeat(70)}1${")".repeat(70)}`), /64 deep/],
  [verify("1".repeat(10_001)), /10000 characters/],
  ["<verify/>", /needs an expression/],
  ['<verify expression="true">false</verify>', /two expressions/],
  ['<check><source type="logfile" dataset="a"/><verify>true</verify></check>', /reads no <source>/],
  [condition(LOG, { expression: "true", comparator: "eq" }), /means nothing beside/],
  [condition(LOG, { expectedexpression: "1", comparator: "eq", expectedvalue: "1" }), /means nothing beside/],
  [condition(LOG, { expectedexpression: "1" }), /needs the attribute "comparator"/],
  [condition(LOG, { expectedexpression: "1", comparator: "in range", tolerance: "x" }), /not a distance/],
  [condition(LOG, { expression: " " }), /is empty/],
])("faulty check %# is refused", (xml, message) => {
  expect(refusal(withCheck(xml))).toMatch(message);
});
