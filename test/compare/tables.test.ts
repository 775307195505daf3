import { writeFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDecimal } from "../../lib/checks/decimal.ts";
import { DatasetInput } from "../../lib/datasets/input.ts";
import { openDataset } from "../../lib/datasets/readers.ts";
import { canonicalNumber, decimalOf, doesNotFit, isNumber, scaleOf } from "../../lib/tables/decimal-sql.ts";
import { tableInput } from "../../lib/tables/origins.ts";
import { asCsvRows, spool } from "../../lib/tables/spool.ts";
import { withTables } from "../../lib/tables/tables.ts";
import { folderWith } from "../support/project.ts";

async function scanned(file, source, scratch) {
  const input = new DatasetInput(file, scratch);
  try {
    const [layer] = (await openDataset(input, source)).layers;
    const rows = [];
    for await (const batch of layer.scan((await layer.attributes()).map(({ name }) => name))) rows.push(...batch.rows);
    return rows.map((row, at) => [String(at + 1), ...row]);
  } catch (error) {
    return `${source.dataset}: ${error.message}`;
  } finally {
    input.close();
  }
}

const plainCell = fc.constantFrom(
  "a",
  "b c",
  " x",
  "x ",
  "",
  '""',
  '"q"',
  '"a""b"',
  '"a,b;c"',
  "é€",
  "#",
  "\\N",
  "1.5",
);
const oddCell = fc.constantFrom(
  ...[" ", "\u00a0", '" "', '"a\r\nb"', '"a\nb"', '"a\rb"', ' "q"', '"q" ', 'a"b', '"open', '"a"b', "\0", "\x1a"],
  ...["a,b", ",", ";", "\r", "\n", "\r\n", "\ufeff", '"2,5"', "1.234", "LATIN", '""""', "\t"],
);
const files = fc.integer({ min: 1, max: 3 }).chain((width) =>
  fc.record({
    header: fc.constantFrom(["id", "name", "more"], ['"id"', '"na,me"', "ID"]).map((names) => names.slice(0, width)),
    rows: fc.array(
      fc.array(fc.oneof({ weight: 14, arbitrary: plainCell }, oddCell), { minLength: width, maxLength: width }),
      { maxLength: 5 },
    ),
    delimiter: fc.constantFrom(",", ",", ",", ",", "\t", "|", ";", ", "),
    end: fc.constantFrom("\n", "\n", "\n", "\r\n", "\r\n", "\r", ",\n"),
    above: fc.constantFrom("", "", "", "", "\ufeff", "\ufeff", "\n", "Title\n"),
    endings: fc.integer({ min: 0, max: 2 }),
    name: fc.constantFrom("a.csv", "a.csv", "a.csv", "a.csv", "a.csv.gz", "it's.csv", "a[1]*.csv"),
    options: fc.constantFrom({}, {}, {}, {}, { header: "none" }, { header: "2" }, { skip: "1" }, { footer: "1" }),
  }),
);

test("a CSV gives DuckDB the records, or the error, that its reader gives", { timeout: 120_000 }, async () => {
  const folder = folderWith();
  const cases = fc.sample(files, { seed: 6, numRuns: 300 }).map((file, at) => {
    const { header, rows, delimiter, end, above, endings, name, options } = file;
    const text = above + [header, ...rows].map((row) => row.join(delimiter)).join(end) + end.repeat(endings);
    const location = path.join(folder, `${at}${name.replace("*", process.platform === "win32" ? "" : "*")}`);
    writeFileSync(location, Buffer.from(Buffer.from(text).toString("latin1").replace("LATIN", "\xe9"), "latin1"));
    return { text, path: location, source: { type: "datafile", format: "CSV", dataset: name, ...options } };
  });
  const opening = [];
  for (const each of cases) {
    each.expected = await scanned(each.path, each.source, folder);
    const opens = await tableInput(each)
      .open((at) => new DatasetInput(at, folder))
      .catch(() => false);
    if (opens) opening.push(each);
  }
  let [direct, byLine] = [0, 0];
  await withTables(opening.map(tableInput), path.join(folder, "scratch"), async (db, tables) => {
    for (const [at, table] of tables.entries()) {
      const read = async ({ numbered, count }) => {
        expect(await db.all(`SELECT count(*)::INTEGER FROM ${numbered}`)).toEqual([[count]]);
        const [[sql]] = await db.all("SELECT sql FROM duckdb_views() WHERE view_name = ?", [numbered]);
        if (sql.includes("row_number")) direct++;
        const values = ["rn::VARCHAR", ...table.columns.map((column) => column.sql)];
        return (await db.all(`SELECT to_json([${values}])::VARCHAR FROM ${numbered}`)).map(([json]) =>
          JSON.parse(json),
        );
      };
      const { text, expected } = opening[at];
      const loading = table.load(table.columns);
      expect(await loading.then(read).catch((error) => error.message), JSON.stringify(text)).toEqual(expected);
      const { lines } = await loading.catch(() => ({}));
      if (!lines) continue;
      byLine++;
      expect(await read(await lines.load()), JSON.stringify(text)).toEqual(expected);
    }
  });
  expect(direct - byLine).toBeGreaterThan(cases.length / 10);
  expect(byLine).toBeGreaterThan(cases.length / 30);
});

async function selected(values, columns) {
  const folder = folderWith();
  return withTables([], folder, async (db) => {
    const { sql: from } = await spool(
      path.join(folder, "values.csv"),
      ["v"],
      asCsvRows([{ rows: values.map((value) => [value]) }]),
    );
    return db.all(`SELECT ${columns} FROM ${from} ORDER BY rn`);
  });
}

test("any text reaches DuckDB as it is", async () => {
  const values = [null, "", " ", "\0", "a\r\nb", "\r", '"', '","', "\ufeff", "\\", "😀", "é".repeat(3e6)];
  expect((await selected(values, "to_json([v])::VARCHAR")).flatMap(([json]) => JSON.parse(json))).toEqual(values);
});

test("numbers in SQL are those of conditions, and are never rounded", async () => {
  const spelling = fc.stringMatching(/^[ \u00a0]?[+-]?[0019]{0,22}\.?[0015]{0,22}([eE][+-]?[012]{1,2})?[ \nx]?$/);
  const values = fc.sample(spelling, { seed: 6, numRuns: 2000 });
  values.push("1_000", "inf", "NaN", "0x10", "-0", "1e", ".", "100", `1e${"9".repeat(50)}`, "10e-01", "1e-0", "1e-5");
  const columns = [isNumber("v"), canonicalNumber("v"), scaleOf("v"), `(${decimalOf("v", 18)})::VARCHAR`];
  const rows = await selected(values, [...columns, doesNotFit("v", 18)]);
  for (const [at, [is, canonical, scale, decimal, isTooLong]] of rows.entries()) {
    const number = parseDecimal(values[at]);
    expect(is, values[at]).toBe(number !== undefined);
    if (!number) expect([canonical, scale, decimal, isTooLong]).toEqual([null, null, null, false]);
    else {
      const { sign, digits, exponent } = number;
      expect(canonical, values[at]).toBe(sign ? `${sign < 0 ? "-" : ""}${digits}e${exponent}` : "0");
      expect(Number(scale), values[at]).toBe(Math.min(39, Math.max(0, -Number(exponent))));
      const fits = exponent >= -18 && digits.length + Number(exponent) <= 20;
      expect([decimal && parseDecimal(decimal), isTooLong], values[at]).toEqual([fits ? number : null, !fits]);
    }
  }
});
