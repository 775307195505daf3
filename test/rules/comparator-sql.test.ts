import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { COMPARATORS, compileCondition } from "../../lib/checks/comparators.ts";
import { conditionSql } from "../../lib/checks/rules/comparator-sql.ts";
import { openDuckDb } from "../../lib/datasets/duckdb.ts";
import { folderWith } from "../support/project.ts";

const SCALE = Number(process.env.ASSAY_PROPERTY_SCALE ?? 1);
const NUMBERS = [
  ..."0 -0 0.00 +0 1 01 1.0 1. .5 0.5 -1 +1 2 29 100 0.1 0.2 0.3 0.30000000000000004 1.1 0.9 1.005 0.995 1e0 1E2 1e-400 1e400 9999.99 9999.990000000000000001 999999999999999 9007199254740992 9007199254740993 1e999999999".split(
    " ",
  ),
  ...[
    "1".repeat(30),
    `${"1".repeat(29)}2`,
    "9".repeat(39),
    `1.${"0".repeat(45)}1`,
    "7".repeat(400),
    `0.${"0".repeat(400)}1`,
  ],
  ...[" 1", "1 ", "\u00a01", "1\n"],
];
const DATES = [
  ..."2024-02-29 2023-02-29 2024-02-28 2024-04-31 2024-12-31 20241231 20241301 2024/12/31 0000-01-01 1000-01-01 9999-12-31 1969-12-31 2024-12-31T00:00:00 2024-12-31T00:00:01Z 2024-12-31T01:00:00+01:00 2024-12-31T00:00:00.5 2024-12-31T24:00:00 20241231235900 2024-1-1 31Dec2024 31APR2024 01ſep2024 2023366 2024366 2023365 23:59:59 23:60:00 1241231".split(
    " ",
  ),
  "2024-12-31 23:59:59",
];
const TEXTS = [
  "",
  " ",
  "a",
  "A",
  "b",
  "ab",
  "a b",
  "a\n",
  "\na",
  "a\nb",
  "a\rb",
  "a\u000bb",
  "a\u00a0b",
  "a\0b",
  "é",
  "É",
  "aéb",
  "ſ",
  "\u212a",
  "k",
  "😀",
  "\uffff",
  "it's",
  "%",
  "_",
  "a-",
  "\\",
  "1_000",
  "1,5",
  "0x10",
  "NaN",
  "inf",
  "e",
  "-",
  "١",
  "\ufeffa",
  "\ufeff1",
];
const VALUES = [null, ...NUMBERS, ...DATES, ...TEXTS];
const FORMATS = [
  "YYYY-MM-DD",
  "yyyymmdd",
  "DDMMMYYYY",
  "YYYYDDD",
  "CYYMMDD",
  "HH:MM:SS",
  "YYYY/MM/DD",
  "YYYY-MM-DDTHH:MM:SS.F",
  "YYYYMMDDHHMMSS",
  "MM",
  "DD",
];
const PATTERN_PARTS =
  String.raw`a b k A é 😀 1 ' % _ . .* ^ $ | * + ? *? {2} {1,} {0,1} {01} { \d \D \w \W \s \S \b \B \. \\ \- [a-z] [^a] [^\s] [\w-] [\d.] [é😀] []a] [[:alpha:]] (a|b) (?:a*) (?=a) (?!a) (?<!a) (.)\1 \p{L} \z \Z \n`.split(
    " ",
  );

const among = (values) => fc.constantFrom(...values);
const pattern = fc
  .tuple(among(["", "", "", "(?i)", "(?s)", "(?m)"]), fc.array(among(PATTERN_PARTS), { minLength: 1, maxLength: 4 }))
  .map(([flags, parts]) => flags + parts.join(""));

function expectedFor(comparator, as) {
  const written = TEXTS.filter((text) => !text.includes("\0"));
  const item = as === "date" ? among(DATES) : fc.oneof(among(NUMBERS), among(NUMBERS), among(written));
  if (comparator.endsWith("null")) return fc.constant("");
  if (comparator.endsWith("match"))
    return fc.oneof({ arbitrary: pattern, weight: 30 }, { arbitrary: among(["a^", "$a", "a^b"]), weight: 1 });
  if (comparator === "date" || comparator === "time") return among(FORMATS);
  if (comparator.endsWith("range")) return fc.tuple(item, item).map((ends) => `[${ends}]`);
  return comparator.endsWith("list") ? fc.array(item, { minLength: 1, maxLength: 8 }).map((all) => `(${all})`) : item;
}

function predicateOf(condition) {
  try {
    return compileCondition(condition);
  } catch {
    return undefined;
  }
}

const conditionsOf = (comparator) =>
  fc
    .record({
      as: among([undefined, undefined, "text", "number", "date"]),
      tolerance: among([undefined, undefined, undefined, undefined, "0", "0.1", "0.005", "1", "1e-30", "86400"]),
    })
    .chain((more) => expectedFor(comparator, more.as).map((expected) => ({ comparator, expected, ...more })))
    .filter(predicateOf);

const answerOf = (outcome) => (!outcome || outcome.incomparable ? null : outcome.holds);

async function tableOf(values) {
  const db = await openDuckDb([], folderWith());
  onTestFinished(() => db.close());
  await db.all(`CREATE TABLE t AS FROM (VALUES ${values.map((_, n) => `(${n}, ?::VARCHAR)`)}) t(n, v)`, values);
  return db;
}

test.each(COMPARATORS)("%s means the same in a rule as in a condition", async (comparator) => {
  const db = await tableOf(VALUES);
  const agrees = fc.asyncProperty(conditionsOf(comparator), async (condition) => {
    const answers = await db.all(`SELECT ${await conditionSql(db, condition, "v")} FROM t ORDER BY n`);
    const predicate = compileCondition(condition);
    expect(VALUES.filter((value, n) => answers[n][0] !== answerOf(predicate(value)))).toEqual([]);
  });
  await fc.assert(agrees, { seed: 6, numRuns: SCALE * (comparator === "match" ? 300 : 40) });
});

test("another field's value means what it would as the expected value", async () => {
  const values = [...VALUES, "[0,1]", "(a,1)", "^a", "YYYYMMDD"];
  const db = await tableOf(values);
  const manners = [
    {},
    { as: "text" },
    { as: "number" },
    { as: "date" },
    { tolerance: "0.1" },
    { as: "date", tolerance: "1" },
  ];
  const conditions = [
    ...["eq", "gt", "ltoe"].flatMap((comparator) => manners.map((manner) => ({ comparator, ...manner }))),
    ...["noeq", "lt", "gtoe", "not in range", "in list", "nomatch", "date"].map((comparator) => ({ comparator })),
  ];
  for (const condition of conditions) {
    const sql = await conditionSql(db, { ...condition, expected: "" }, "a.v", { expected: "b.v" });
    const answers = (await db.all(`SELECT ${sql} FROM t a, t b ORDER BY b.n, a.n`)).flat();
    const wrong = values.flatMap((expected, b) => {
      const isUsable = expected !== null || condition.comparator.endsWith("eq");
      const predicate = isUsable ? predicateOf({ ...condition, expected: expected ?? "" }) : undefined;
      const differing = values.filter((value, a) => answers[b * values.length + a] !== answerOf(predicate?.(value)));
      return differing.map((value) => ({ ...condition, value, expected }));
    });
    expect(wrong.slice(0, 5)).toEqual([]);
  }
});
