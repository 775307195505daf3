import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { FIRST_RECORDS, RULES_A_SCAN } from "../../lib/checks/rules/search.ts";
import { query } from "../support/datasets.ts";
import { parksAs } from "../support/datasets-geo.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { file, link, must, rule, rulesCheck, runRules, tag, unique, verdictsOf, when } from "./rules.ts";

const FILES = {
  "orders.csv": [
    "id,cust,status,amount,paid,placed,total",
    "1,A,OPEN,10.50,10.5,2024-02-29,0.3",
    "2,B,OPEN,10000,1,2023-02-29,5",
    "3,Z,SHUT,n/a,1,2024-01-31,0",
    "3,,OPEN,,2,2024-04-31,7",
  ].join("\n"),
  "customers.csv": "id,banned\nA,no\nB,yes\nB,no\n",
  "lines.csv":
    "order_id,amount,kind,sent\n1,0.1,sale,2024-03-01\n1,0.2,sale,20240229\n2,5,sale,2024-01-01\n2,oops,note,\n",
};
const SOURCES = { customers: file("customers.csv"), lines: file("lines.csv") };
const aggregate = (name, field, ...inside) => tag("aggregate", { function: name, source: "lines", field }, inside);
const ofOrder = link("id", "order_id");
const sales = when("kind", "eq", "sale");
const against = (attributes, figure) => tag("test", { comparator: "eq", ...attributes }, figure);

test("every kind of rule finds the records that break it, and only those", async () => {
  const rules = [
    rule("range", when("status", "eq", "OPEN"), must("amount", "in range", "[0,9999.99]")),
    rule("unreadableWhen", when("amount", "gt", "100"), must("status", "eq", "OPEN")),
    rule(
      "guardedWhen",
      when("status", "eq", "OPEN"),
      when("amount", "notnull"),
      when("amount", "gt", "100"),
      must("paid", "gt", "0"),
    ),
    rule(
      "eitherWhen",
      tag("anyOf", {}, when("cust", "eq", "A"), when("status", "eq", "SHUT")),
      must("paid", "gt", "5"),
    ),
    rule(
      "eitherTest",
      tag("anyOf", {}, must("cust", "null"), tag("allOf", {}, must("paid", "eq", "1"), must("cust", "eq", "B"))),
    ),
    rule("field", must("amount", "eq", undefined, { expectedfield: "PAID" })),
    rule("date", must("placed", "date", "YYYY-MM-DD")),
    rule("lookahead", must("status", "match", "^(?!SH)")),
    rule("oneEach", unique("id")),
    rule("oneEachOpen", when("status", "eq", "OPEN"), unique("id")),
    rule("pairs", unique("id,cust")),
    rule("known", tag("exists", { source: "customers" }, link("cust", "id"))),
    rule("notBanned", tag("notExists", { source: "customers" }, link("cust", "id"), when("banned", "eq", "yes"))),
    rule("ownSource", tag("exists", {}, link("paid", "id"))),
    rule("sum", against({ field: "total" }, aggregate("sum", "amount", ofOrder))),
    rule("sumOfSales", against({ field: "total" }, aggregate("sum", "amount", ofOrder, sales))),
    rule("count", against({ expectedvalue: "2" }, aggregate("count", undefined, ofOrder))),
    rule("countValues", against({ expectedvalue: "2" }, aggregate("count", "sent", ofOrder))),
    rule("average", against({ expectedvalue: "0.15" }, aggregate("average", "amount", ofOrder, sales))),
    rule("max", against({ field: "total", comparator: "ltoe" }, aggregate("max", "amount", sales))),
    rule("firstSent", against({ field: "placed", as: "date" }, aggregate("min", "sent", ofOrder))),
    rule("misspelt", must("amuont", "gt", "0")),
  ];
  const { code, checks, detailsOf } = await runRules(FILES, [rulesCheck(file("orders.csv"), rules)], SOURCES);
  expect(verdictsOf(checks[0])).toEqual({
    range: [3, [2, 4]],
    unreadableWhen: [3, [3, 4]],
    guardedWhen: [1, []],
    eitherWhen: [2, [3]],
    eitherTest: [4, [1, 3]],
    field: [4, [2, 3, 4]],
    date: [4, [2, 4]],
    lookahead: [4, [3]],
    oneEach: [4, [3, 4]],
    oneEachOpen: [3, []],
    pairs: [4, []],
    known: [4, [3, 4]],
    notBanned: [4, [2]],
    ownSource: [4, [1]],
    sum: [4, [2, 4]],
    sumOfSales: [4, [4]],
    count: [4, [3, 4]],
    countValues: [4, [2, 3, 4]],
    average: [4, [2, 3, 4]],
    max: [4, [4]],
    firstSent: [4, [2, 3, 4]],
    misspelt: "orders.csv: there is no field amuont. The fields are: id, cust, status, amount, paid, placed, total",
  });
  expect(code).toBe(3);
  expect(checks[0].warnings).toEqual([expect.stringMatching(/^field: .* only as a number/)]);
  const byId = Object.fromEntries(checks[0].rules.map((each) => [each.id, each]));
  expect(byId.range).toMatchObject({ description: "when status is OPEN: amount is in [0,9999.99]", violations: 2 });
  expect(byId.range.samples[0]).toEqual({
    row: 2,
    values: [
      { name: "status", value: "OPEN" },
      { name: "amount", value: "10000", wrong: true },
    ],
    message: "Expected that amount is in [0,9999.99]",
  });
  const messagesOf = (id) => byId[id].samples.map(({ message }) => message);
  expect(messagesOf("unreadableWhen")).toEqual(["amount is not a number", "amount is null"]);
  expect(messagesOf("sum")[0]).toBe("Row 4 of lines.csv has a null or a value that cannot be read");
  expect(messagesOf("average")[1]).toBe("There is no record to take the average of");
  const [header, first, ...rest] = detailsOf(checks[0]).trimEnd().split("\n");
  expect(header).toMatch(/^\ufeffrule,row,message,status,amount,/);
  expect(first).toMatch(/^range,2,"Expected that amount is in \[0,9999.99\]",OPEN,10000,/);
  expect(rest.length + 1).toBe(checks[0].rules.reduce((sum, { violations }) => sum + violations, 0));
});

test("layers and queries are judged too, and their numbers link to text as numbers", async () => {
  const files = {
    ...(await parksAs("parks.shp")),
    ...(await sqlite("shop.sqlite", [
      "CREATE TABLE t (id INTEGER, price REAL)",
      "INSERT INTO t VALUES (7, 1.5), (8, -1), (NULL, 2)",
    ])),
    "codes.csv": "code\n007\n7.0\nseven\n",
    "texts.csv": "code\n7\n",
  };
  const shop = query("shop.sqlite", "SELECT * FROM t");
  const within = (name, source, ...links) => tag(name, { source }, links);
  const { checks } = await runRules(
    files,
    [
      rulesCheck(file("parks.shp"), [
        rule("named", must("name", "noeq", "Forêt")),
        rule("shape", must("geometry", "gt", "1")),
      ]),
      rulesCheck(shop, [
        rule("price", must("price", "gt", "0")),
        rule("coded", within("exists", "codes", link("id", "code"))),
      ]),
      rulesCheck(file("codes.csv"), [
        rule("typed", within("exists", "shop", link("code", "id"))),
        rule("absent", within("notExists", "shop", link("code", "id"))),
        rule("text", within("exists", "texts", link("code"))),
        rule("asked", within("exists", "texts", link("code", "code", "number"))),
        rule("uniqueText", unique("code")),
        rule("uniqueNumber", unique("code", "number")),
      ]),
    ],
    { shop, codes: file("codes.csv"), texts: file("texts.csv") },
  );
  expect(checks.map(verdictsOf)).toEqual([
    { named: [4, [1]], shape: expect.stringContaining("is a geometry") },
    { price: [3, [2]], coded: [3, [2, 3]] },
    {
      typed: [3, [3]],
      absent: [3, [1, 2, 3]],
      text: [3, [1, 2, 3]],
      asked: [3, [3]],
      uniqueText: [3, []],
      uniqueNumber: [3, [1, 2, 3]],
    },
  ]);
  expect(checks[1].warnings).toEqual([expect.stringContaining("code is not always a number")]);
});

test("stopafter ends a rule's search at the same row, early or late in the source, and says so", async () => {
  const count = FIRST_RECORDS + 50;
  const numbers = `n,half\n${Array.from({ length: count }, (_, at) => `${at + 1},${at % 2}`).join("\n")}\n`;
  const rules = [
    rule("early", when("half", "eq", "1"), must("n", "lt", "10")),
    rule("late", must("n", "ltoe", FIRST_RECORDS)),
    rule("exact", must("n", "gt", "3")),
    rule({ id: "unlimited", stopafter: 0 }, must("n", "ltoe", FIRST_RECORDS)),
  ];
  const { checks, detailsOf } = await runRules({ "n.csv": numbers }, [
    rulesCheck(file("n.csv"), rules, { stopafter: 3 }),
  ]);
  expect(
    checks[0].rules.map(({ examined, violations, stopped, samples }) => [
      examined,
      violations,
      stopped,
      samples.length,
    ]),
  ).toEqual([
    [7, 3, true, 3],
    [FIRST_RECORDS + 3, 3, true, 3],
    [count, 3, undefined, 3],
    [count, 50, undefined, 20],
  ]);
  expect(checks[0].rules[0].message).toContain("stopped at row 14");
  expect(detailsOf(checks[0]).trimEnd().split("\n")).toHaveLength(1 + 9 + 50);
});

test("a masked field shows in no output, a misspelt mask is an error, and the list is safe in a spreadsheet", async () => {
  const files = { "pay.csv": "name,salary\n=cmd(),987654321\n" };
  const rules = [
    rule({ id: "low", mask: "SALARY" }, must("salary", "lt", "5"), must("name", "eq", "x")),
    rule(
      "total",
      tag("test", { comparator: "lt", expectedvalue: "5" }, tag("aggregate", { function: "sum", field: "salary" })),
    ),
  ];
  const { checks, folder, detailsOf } = await runRules(files, [
    rulesCheck(file("pay.csv"), rules),
    rulesCheck(file("pay.csv"), rule("low", must("salary", "lt", "5")), { mask: "salery" }),
  ]);
  expect(checks[0].rules.map(({ samples }) => samples[0].values[0].value)).toEqual(["***", "***"]);
  expect(detailsOf(checks[0])).toContain("***,'=cmd()");
  expect(checks[1]).toMatchObject({ status: "error", message: expect.stringContaining("mask names salery") });
  const written = readdirSync(path.join(folder, ".assay"), { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  expect(
    written.filter((each) => readFileSync(path.join(each.parentPath, each.name), "utf8").includes("987654321")),
  ).toEqual([]);
});

test("a runaway expression or an endless number is an error of its rule alone, and a time-out of the check alone", async () => {
  const files = { "a.csv": `text,n\n${"a".repeat(60)}!,1e999999999\n` };
  const runaway = rule("runaway", must("text", "nomatch", "^(?=a)(a+)+$"));
  const sum = tag("test", { field: "n", comparator: "eq" }, tag("aggregate", { function: "sum", field: "n" }));
  const { checks } = await runRules(files, [
    rulesCheck(file("a.csv", { timeout: 1 }), runaway),
    rulesCheck(file("a.csv"), [runaway, rule("endless", sum), rule("fine", must("n", "gt", "0"))]),
  ]);
  expect(checks.map(verdictsOf)).toEqual([
    expect.stringContaining("no answer within 1 s"),
    { runaway: expect.stringContaining("time limit"), endless: expect.stringContaining("1000 digits"), fine: [1, []] },
  ]);
});

test("more rules than one scan takes, and a long list, are all judged", async () => {
  const bounds = Array.from({ length: 2 * RULES_A_SCAN }, (_, at) => at);
  const list = `(${Array.from({ length: 3000 }, (_, at) => at)})`;
  const rules = [...bounds.map((at) => rule(`r${at}`, must("n", "gt", at))), rule("list", must("n", "in list", list))];
  const { checks } = await runRules({ "a.csv": "n\n10\n40.5\n" }, [rulesCheck(file("a.csv"), rules)]);
  const expected = [...bounds.map((at) => [10, 40.5].filter((n) => n <= at).length), 1];
  expect(checks[0].rules.map(({ violations }) => violations)).toEqual(expected);
});
