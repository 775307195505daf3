import { expect, test } from "vitest";
import { textsBelow } from "../support/databases.ts";
import { errorWith, query } from "../support/datasets.ts";
import { dxf, parquet, workbook } from "../support/datasets-documents.ts";
import { shapefile } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { assay, folderWith } from "../support/project.ts";
import { compare, differing, expectCompared, field, filter, jsonl, same, scenarioOf } from "./support.ts";

const ACCOUNTS = {
  "new.csv": "id,name,balance\n1,Ann,10.00\n2,Bob,20.01\n10,=cmd(),5\n3,Cy,30\n",
  "old.csv": "id,name,balance\n1,Ann,10.00\n2,Bob,20.00\n3,Cy,30\n4,Di,40\n",
};
const BY_ID = { key: "id" };
const ANY = { pair: "any" };

test("records are paired by key, by order or as multisets, and every difference is listed", async () => {
  const samples = [
    {
      kind: "changed",
      key: [{ name: "id", value: "2" }],
      row: 2,
      expectedRow: 2,
      fields: [{ name: "balance", expected: "20.00", observed: "20.01" }],
    },
    {
      kind: "missing",
      key: [{ value: "4" }],
      expectedRow: 4,
      fields: [{ expected: "4" }, { expected: "Di" }, { expected: "40" }],
    },
    { kind: "extra", key: [{ value: "10" }], row: 3 },
  ];
  const many = (first, value) => `id,v\n${Array.from({ length: 100 }, (_, at) => `${first + at},${value}\n`).join("")}`;
  const { code, checks, detailsOf } = await expectCompared(
    { ...ACCOUNTS, "a.csv": many(1, "a"), "b.csv": many(2, "b") },
    [
      [
        compare("new.csv", "old.csv", BY_ID),
        { ...differing(2, 1, 1, 1), fields: [{ name: "balance", changed: 1 }], samples },
      ],
      [compare("a.csv", "b.csv", BY_ID), differing(0, 99, 1, 1)],
      [compare("new.csv", "new.csv", BY_ID), same(4)],
      [compare("new.csv", "old.csv", { pair: "order" }), differing(1, 3)],
      [compare("new.csv", "old.csv", ANY), differing(2, 0, 2, 2)],
      [compare("new.csv", "old.csv", { key: "NAME, balance" }), differing(2, 0, 2, 2)],
    ],
  );
  expect(code).toBe(1);
  expect(detailsOf(0).split("\n")).toEqual([
    "\ufeffdifference,fields,expected row,observed row,id,name (expected),name (observed),balance (expected),balance (observed)",
    "changed,balance,2,2,2,Bob,Bob,20.00,20.01",
    "missing,,4,,4,Di,,40,",
    "extra,,,3,10,,'=cmd(),,5",
    "",
  ]);
  expect(checks[1].samples.map(({ kind }) => kind)).toEqual([...Array(18).fill("changed"), "missing", "extra"]);
  expect(detailsOf(1).trim().split("\n")).toHaveLength(102);
  expect(checks[2].details).toBeUndefined();
});

test("fields are mapped, ignored, filtered and given tolerances", () => {
  const files = {
    ...ACCOUNTS,
    "a.csv": "id,name,amount,at\n1, ann ,100.5,2024-01-01T10:00:01\n2,Bob,n/a,2024-01-01\n",
    "b.csv": "ID,name,sum,at\n1,Ann,100,2024-01-01 10:00:00\n2,Bob,n/a,20240101\n",
    "c.csv": "id,n,v\n1,5,a\n2,oops,a\n3,,a\n4,1,a\n",
    "d.csv": "id,n,v\n1,5,b\n2,oops,b\n3,,b\n4,1,b\n",
  };
  const amount = (more, only = "amount") =>
    compare("a.csv", "b.csv", { key: "id", fields: only }, field("amount", { to: "sum", ...more }));
  const only = (name, more, ...fields) => compare("a.csv", "b.csv", { key: "id", fields: name, ...more }, ...fields);
  const early = filter("id", "lt", "4");
  return expectCompared(files, [
    [amount({}), differing(1, 1)],
    [amount({ tolerance: "0.5" }, "sum"), same(2)],
    [amount({ tolerance: "0.4999999999999999999999999999999999999999999" }), differing(1, 1)],
    [amount({ relativetolerance: "0.005" }), same(2)],
    [amount({ relativetolerance: "0.00499" }), differing(1, 1)],
    [only("name", { trim: "true" }), differing(1, 1)],
    [only("name", { ignorecase: "true" }), differing(1, 1)],
    [only("name", { trim: "true", ignorecase: "true" }), same(2)],
    [only("name", { trim: "true", ignorecase: "true" }, field("name", { trim: "false" })), differing(1, 1)],
    [only("at"), differing(0, 2)],
    [only("at", {}, field("at", { as: "date" })), differing(1, 1)],
    [only("at", {}, field("at", { as: "date", tolerance: "1" })), same(2)],
    [compare("new.csv", "old.csv", { key: "id", tolerance: "0.01" }, early), same(3)],
    [compare("new.csv", "old.csv", { pair: "order", ignore: "balance" }, early), same(3)],
    [compare("new.csv", "old.csv", ANY, early, field("balance", { ignore: "true" })), same(3)],
    [compare("c.csv", "d.csv", BY_ID, filter("n", "gt", "2")), differing(0, 2)],
    [
      compare("a.csv", "b.csv", { key: "id", ignore: "name,at" }),
      { ...differing(2, 0), columns: { missing: ["sum"], extra: ["amount"] } },
    ],
  ]);
});

test("a comparison that would prove nothing does not pass", async () => {
  const files = {
    ...ACCOUNTS,
    "none.csv": "id,name\n",
    "other.csv": "x,y\na,b\n",
    "two.xlsx": workbook({ A: [["id"], [1]], B: [["id"], [1]] }),
    "plan.dxf": dxf([]),
  };
  const itself = (attributes, ...children) => compare("new.csv", "new.csv", attributes, ...children);
  await expectCompared(files, [
    ...["ignore", "mask", "fields", "key"].map((name) => [
      itself({ key: "id", [name]: "nmae" }),
      errorWith(`${name} names nmae, but there is no such field. The fields are: id, name, balance`),
    ]),
    [itself(BY_ID, field("nmae")), errorWith("<field> names nmae")],
    [itself(BY_ID, field("name", { to: "nmae" })), errorWith("new.csv: there is no field nmae")],
    [itself(BY_ID, filter("nmae", "eq", "1")), errorWith("there is no field nmae")],
    [itself(BY_ID, field("id", { tolerance: "1" })), errorWith("id is in the key")],
    [itself({ key: "id", ignore: "id" }), errorWith("cannot be ignored")],
    [itself({ ...ANY, ignore: "id,name,balance" }), errorWith("no field to compare")],
    [itself(BY_ID, filter("name", "eq", "Zed")), { status: "failed", message: expect.stringContaining("allowempty") }],
    [compare("new.csv", "other.csv", BY_ID), errorWith("other.csv: it lacks the key id")],
    [
      compare("new.csv", "other.csv", ANY),
      { status: "failed", message: expect.stringContaining("no field in common") },
    ],
    [compare("new.csv", "other.csv", { pair: "order" }), { status: "failed" }],
    [compare("none.csv", "none.csv", BY_ID), differing(0, 0)],
    [compare("none.csv", "none.csv", { ...ANY, allowempty: "true" }), same(0)],
    [compare("none.csv", "new.csv", { key: "id", ignore: "balance", allowempty: "true" }), differing(0, 0, 4)],
    [compare("two.xlsx", "new.csv", BY_ID), errorWith("Set layer on the source to one of: A, B")],
    [compare({ dataset: "two.xlsx", layer: "A" }, { dataset: "two.xlsx", layer: "B" }, BY_ID), same(1)],
    [
      compare("plan.dxf", "plan.dxf", { ...ANY, allowempty: "true" }),
      { warnings: [expect.stringContaining("shapes were not compared")] },
    ],
  ]);
});

test("a comparison that is not fully stated is refused", async () => {
  const checks = [
    compare("a", "b", {}),
    compare("a", "b", { key: "id", pair: "any" }),
    compare("a", undefined, BY_ID),
    compare("a", "b", { key: " ", tolerance: "-1" }),
    compare("a", "b", BY_ID, field("v", { as: "text", tolerance: "1" })),
  ];
  const { code, stdout, stderr } = await assay(["validate", "scenario.xml"], { cwd: folderWith(scenarioOf(checks)) });
  expect(code).toBe(2);
  for (const words of [
    "how to pair",
    'with pair="any"',
    "either a <source>",
    "key is empty",
    "not a distance",
    'with as="text"',
  ]) {
    expect(stdout + stderr).toContain(words);
  }
});

test("a masked field's values are in no output", async () => {
  const files = {
    "a.csv": "ssn,pay\nsecret1,secret2\nsecret3,x\n",
    "b.csv": "ssn,wage\nsecret1,secret4\nsecret5,x\n",
    "c.csv": 'ssn,pay\na,"77,777"\n',
  };
  const { folder, stderr } = await expectCompared(files, [
    [
      compare("a.csv", "b.csv", { key: "ssn", mask: "ssn,wage" }, field("pay", { to: "wage" })),
      {
        ...differing(0, 1, 1, 1),
        samples: [{ key: [{ value: "***" }], row: 1, fields: [{ expected: "***", observed: "***" }] }, {}, {}],
      },
    ],
    [
      compare("a.csv", undefined, { key: "ssn", mask: "ssn,pay", baseline: "x.csv" }),
      { candidate: expect.any(String) },
    ],
    [compare("c.csv", "c.csv", { key: "ssn", mask: "pay" }), errorWith('pay: "***" can be read in two ways')],
  ]);
  expect([stderr, ...textsBelow(`${folder}/.assay`)].join()).not.toMatch(/secret\d|77,777/);
});

test("30-digit ids that a float would round are told apart", async () => {
  const id = "123456789012345678901234567890";
  const files = {
    "a.jsonl": `{"id":${id},"v":1e400}\n`,
    "b.csv": `id,v\n${id}.0,10e399\n`,
    "c.csv": `id,v\n${id.replace(/0$/, "1")},1e400\n`,
  };
  await expectCompared(files, [
    [compare("a.jsonl", "b.csv", BY_ID), same(1)],
    [compare("a.jsonl", "c.csv", BY_ID), differing(0, 0, 1, 1)],
    [compare("a.jsonl", "c.csv", { key: "v", tolerance: "0.5" }), differing(0, 1)],
  ]);
});

test("timestamps are compared, and a type that cannot be is an error", async () => {
  const files = {
    "a.parquet": await parquet("SELECT 1 AS id, TIMESTAMP '2024-01-01 10:00:00.000001' AS seen"),
    "b.parquet": await parquet("SELECT 1 AS id, TIMESTAMP '2024-01-01 10:00:00.000002' AS seen"),
    "c.parquet": await parquet("SELECT 1 AS id, [1.5::DECIMAL(9, 2)] AS prices"),
  };
  await expectCompared(files, [
    [compare("a.parquet", "b.parquet", BY_ID), differing(0, 1)],
    [compare("c.parquet", "c.parquet", BY_ID), errorWith("prices is of the type")],
    [compare("c.parquet", "c.parquet", { key: "id", ignore: "prices" }), same(1)],
  ]);
});

test("duplicate and null keys are not cross-joined: any dataset equals itself, in any order", () => {
  const lines = Array.from({ length: 30_000 }, (_, at) => `${at % 3 ? "k" : ""},v${at % 20_000}\n`);
  const files = {
    "a.csv": `id,v\n${lines.join("")}`,
    "b.csv": `id,v\n${lines.toReversed().join("")}`,
    "c.csv": "id,n,v\nk,1,a\nk,2,a\n",
    "d.csv": "id,n,v\nk,3,a\nk,2,a\n",
    "e.csv": "id,n,v\nk,2,b\nk,1,b\nk,1,b\n",
  };
  return expectCompared(files, [
    [compare("a.csv", "b.csv", BY_ID), { ...same(30_000), keys: { duplicate: 60_000, null: 20_000 } }],
    [compare("c.csv", "d.csv", BY_ID), differing(1, 1)],
    [compare("c.csv", "d.csv", { key: "id", tolerance: "1" }), same(2)],
    [compare("c.csv", "d.csv", { ...ANY, tolerance: "1" }), same(2)],
    [compare("c.csv", "e.csv", BY_ID), { ...differing(0, 2, 1), fields: [{ name: "v", changed: 2 }] }],
  ]);
});

test("an empty cell is null, and differs from empty text only where both formats can tell them apart", () => {
  const files = {
    "a.jsonl": jsonl({ id: "a", v: null }, { id: "b", v: "" }, { id: "c" }),
    "b.jsonl": jsonl({ id: "a", v: "" }, { id: "b", v: "" }, { id: "c", v: null }),
    "a.csv": 'id,v\na,\nb,""\nc,\n',
    "b.csv": "id,v\na,NULL\nb, \nc,0\n",
  };
  return expectCompared(files, [
    [compare("a.jsonl", "a.csv", BY_ID), same(3)],
    [
      compare("a.jsonl", "b.jsonl", BY_ID),
      { ...differing(2, 1), samples: [{ fields: [{ expected: "", observed: null }] }] },
    ],
    [compare("a.jsonl", "b.csv", BY_ID), differing(0, 3)],
  ]);
});

test("values are compared, not spellings or sort order: collation, minus zero, a date and its midnight", async () => {
  const fields = [
    ["name", "C", 9],
    ["n", "N", 9, 2],
    ["day", "D", 8],
    ["ok", "L", 1],
  ];
  const files = {
    ...(await sqlite("a.sqlite", [
      "CREATE TABLE t (name TEXT COLLATE NOCASE, n REAL, day DATE, ok BOOLEAN)",
      "INSERT INTO t VALUES ('a', 0, '2024-02-29', 1), ('B', 1.5, '2024-03-01', 0), ('é', 7, NULL, NULL)",
    ])),
    ...shapefile("a", {
      fields,
      rows: [
        ["B", "1.50", "20240301", "F"],
        ["a", "0.00", "20240229", "T"],
        ["é", "7", "", "?"],
      ],
    }),
    "a.csv": "NAME,n,day,ok\nB,1.50,2024-03-01T01:00:00+01:00,false\né,007,,\na,-0.0,2024-02-29 00:00:00,TRUE\n",
    "b.csv": "NAME,n,day,ok\nB,1.5,2024-03-01T01:00:00+01:00,false\né,7,,\na,-0.0,2024-02-29 00:00:00,TRUE\n",
    "c.csv": "NAME,n,day,ok\nB,1.5,2024-03-01 00:00:01,0\né,7,,no\nA,0,2024-02-29,1\n",
  };
  await expectCompared(files, [
    ...[{ key: "name" }, { key: "n,day,ok" }, ANY].map((how) => [compare("a.sqlite", "a.csv", how), same(3)]),
    [compare("a.shp", "a.sqlite", { key: "n", ignore: "geometry" }), same(3)],
    [
      compare(query("a.sqlite", "SELECT name, n + 0 AS n FROM t;"), "a.csv", { key: "name", ignore: "day,ok" }),
      same(3),
    ],
    [compare("a.csv", "b.csv", { key: "name" }), differing(1, 2)],
    [compare("a.csv", "b.csv", { key: "name" }, field("n", { as: "number" })), same(3)],
    [compare("a.sqlite", "a.csv", { key: "name" }, field("n", { as: "text" })), differing(0, 3)],
    [compare("a.sqlite", "c.csv", { key: "name" }), differing(0, 2, 1, 1)],
  ]);
});

test("a source that cannot be read is an error, and no difference", async () => {
  const { code } = await expectCompared({ ...ACCOUNTS, "bad.csv": `id,v\n${"a,b\n".repeat(2000)}a,b,\n` }, [
    [compare("bad.csv", "new.csv", BY_ID), errorWith("bad.csv: line 2002 has 3 fields")],
    [compare("new.csv", "absent.csv", BY_ID), errorWith("absent.csv")],
  ]);
  expect(code).toBe(3);
});

test("an invisible character is a difference that the result holds", () => {
  const long = "x".repeat(900);
  const files = { "a.csv": `id,v\na,x \nb,\ufeffx\nc,${long}1\n`, "b.csv": `id,v\na,x\nb,x\nc,${long}2\n` };
  const samples = ["x ", "\ufeffx", `…${"x".repeat(50)}1`].map((observed) => ({ fields: [{ observed }] }));
  return expectCompared(files, [[compare("a.csv", "b.csv", BY_ID), { ...differing(0, 3), samples }]]);
});

test("a byte-order mark does not hide the first column", () => {
  const text = "id,name\r\na,Zoé\r\n";
  const files = {
    "a.csv": text,
    "b.csv": `\ufeff${text}`,
    "c.csv": Buffer.from(`\ufeff${text.replaceAll(",", "\t")}`, "utf16le"),
  };
  return expectCompared(
    files,
    ["b.csv", "c.csv"].map((file) => [compare(file, "a.csv", BY_ID), same(1)]),
  );
});
