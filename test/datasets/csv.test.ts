import path from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { detectDialect } from "../../lib/datasets/csv/dialect.ts";
import { DatasetInput } from "../../lib/datasets/input.ts";
import { openDataset } from "../../lib/datasets/readers.ts";
import { byGeometry, count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { zip } from "../support/datasets-zip.ts";
import { assay, folderWith, writeFiles } from "../support/project.ts";
import { check, rtest, scenario } from "../support/xml.ts";

const CLEAN = "id,town,price\n1,Orléans,1234.5\n2,Sète €,0.25\n";
const FRENCH = "id;town;price\n1;Orléans;1234,5\n2;Sète €;0,25\n";

test("a CSV gives the clean file's result however it was saved", async () => {
  const files = {
    "clean.csv": CLEAN,
    "Données d'été.CSV": CLEAN,
    "mark.csv": `\uFEFF${CLEAN}`,
    "wide.csv": iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16le", { addBOM: true }),
    "unmarked.csv": iconv.encode(CLEAN, "utf-16be"),
    "western.csv": iconv.encode(CLEAN, "windows-1252"),
    "ends.csv": CLEAN.replace("\n", "\r\n").replace("5\n", "5\r").trimEnd(),
    "doubled.csv": `${CLEAN.replaceAll("\n", "\r\r\n")}\x1a`,
    "tabs.tsv": CLEAN.replaceAll(",", "\t"),
    "pipes.csv": CLEAN.replaceAll(",", "|"),
    "sep.csv": `sep=~\n${CLEAN.replaceAll(",", "~")}`,
    "quoted.csv": CLEAN.replace(/[^,\n]+/g, '"$&"'),
    "spaced.csv": CLEAN.replaceAll(",", ", ").replace(" Orléans", '"Orléans"'),
    "trailing.csv": CLEAN.replaceAll("\n", ",\n"),
    "french.csv": FRENCH,
    "grouped.csv": FRENCH.replace("1234", "1.234"),
    "thousands.csv": CLEAN.replace("1234.5", '"1,234.5"'),
    "gaps.csv": `\n${CLEAN.replace("5\n", "5\n\n,,\n  \n")},,\n`,
    "title.csv": `Prices\n${CLEAN}`,
    "padded.csv": `Prices;;\nMay 2024;;\n;;\n${FRENCH}`,
    "packed.zip": zip({ "in/towns.csv": CLEAN }),
  };
  await expectObserved(
    files,
    Object.keys(files).flatMap((file) => [
      [count(file), "2"],
      [value(file, "id 1"), "1"],
      [value(file, "town 2"), "Sète €"],
      [value(file, "price 1"), "1234.5"],
    ]),
  );
});

test("what is ambiguous names the attribute that settles it", async () => {
  const files = {
    "both.csv": "a,b;c\nd,e;f\n",
    "bare.csv": "1,Lyon\n2,Nice\n",
    "years.csv": "town,2020,2021\nLyon,5,6\n",
    "dated.csv": "Printed,today,,\nid,a,b,c\n1,2,3,4\n",
    "names.csv": "name\nSmith, Ann\nJones, Bo\n",
    "marks.csv": "id;n\n1;1,234\n",
    "mixed.csv": "id;n\n1;1,5\n2;1.234\n",
    "points.csv": "id;n\n1;1.234\n",
    "lists.csv": 'id,n\n1,"1,2"\n',
    "late.csv": `id;n\n${"1;2\n".repeat(2000)}1;2,5\n`,
    "polish.csv": iconv.encode("town\nŁódź\n", "windows-1250"),
  };
  await expectObserved(files, [
    [count("both.csv"), errorWith('Set delimiter="," or delimiter=";"')],
    [value("both.csv", "c 1", { delimiter: ";" }), "f"],
    [count("bare.csv"), errorWith('Set header="1" or header="none"')],
    [count("bare.csv", undefined, { header: "1" }), "1"],
    [value("bare.csv", "column_2 1", { header: "none" }), "Lyon"],
    [count("bare.csv", undefined, { header: "7" }), errorWith("line 7 holds no names")],
    [value("years.csv", '"2021" 1'), "6"],
    [count("dated.csv"), errorWith('Set header="1" or header="2"')],
    [value("dated.csv", "c 1", { header: "2" }), "4"],
    [count("names.csv"), errorWith("or delimiter if the file has one column")],
    [value("names.csv", "name 2", { delimiter: "tab" }), "Jones, Bo"],
    [count("marks.csv"), "1"],
    [value("marks.csv", "n 1"), errorWith('line 2, n: "1,234" can be read in two ways. Set decimal=')],
    [value("marks.csv", "n 1", { decimal: "," }), "1.234"],
    [value("marks.csv", "n 1", { decimal: "." }), "1234"],
    [value("mixed.csv", "n 2"), errorWith("Set decimal=")],
    [value("mixed.csv", "n 2", { decimal: "," }), "1234"],
    [value("points.csv", "n 1"), errorWith("Set decimal=")],
    [value("lists.csv", "n 1"), errorWith("Set decimal=")],
    [value("lists.csv", "n 1", { decimal: "none" }), "1,2"],
    [value("late.csv", "n 2001"), errorWith("Set decimal=")],
    [value("polish.csv", "town 1"), { warnings: [expect.stringContaining("Set encoding")] }],
    [value("polish.csv", "town 1", { encoding: "windows-1250" }), "Łódź"],
    [count("polish.csv", undefined, { encoding: "UTF-8" }), errorWith("not valid UTF-8")],
  ]);
});

test("names, nulls and faults of a CSV", async () => {
  const files = {
    "roads.csv": ',id,ID,id_2, note \n0,007,,"","a ""b"",\r\nc"\n',
    "empty.csv": "",
    "header.csv": "a;b\n",
    "long.csv": `a,b\n${"x,y\n".repeat(3000)}x,y,z\n`,
    "short.csv": "a,b\nx,y\nx\n",
    "open.csv": 'a,b\nx,y\nx,"y\nx,y\n',
    "reopened.csv": 'a,b\nx,"y\nx,"y"\n',
    "binary.csv": zip({ a: "b" }),
    "both/a.csv": CLEAN,
    "both/b.csv": FRENCH,
    "mixed/a.csv": CLEAN,
    "mixed/b.jsonl": "{}",
    "bad/a.csv": CLEAN,
    "bad/b.csv": "a,b\nx,y\nx\n",
  };
  await expectObserved(files, [
    [byGeometry("roads.csv", undefined, { format: "CSV2" }), "roads.fme_undefined:1"],
    [byGeometry("roads.csv", "CSV"), "CSV.fme_undefined:1"],
    [value("roads.csv", "column_1 1 CSV"), "0"],
    [value("roads.csv", "id 1 roads"), "007"],
    [value("roads.csv", "ID 1"), null],
    [value("roads.csv", "id_2 1"), null],
    [value("roads.csv", "note 1"), 'a "b",\nc'],
    [value("roads.csv", "other 1"), errorWith("names no attribute")],
    [count("empty.csv"), "0"],
    [count("header.csv"), "0"],
    [value("long.csv", "a 1"), errorWith("line 3002 has 3 fields, but the header on line 1 has 2")],
    [count("short.csv"), errorWith("line 3 has 1 field")],
    [count("open.csv"), errorWith("line 3 opens a quote that is not closed")],
    [count("reopened.csv"), errorWith("line 2 opens a quote that is not closed")],
    [count("binary.csv"), errorWith("is not text")],
    [count("both"), "4"],
    [count("both", "CSV"), "4"],
    [count("mixed"), errorWith("Set format on the source")],
    [count("mixed", undefined, { format: "CSV" }), "2"],
    [count("bad"), errorWith("b.csv: line 3")],
  ]);
});

test("an option that is invalid, or means nothing for the format, is refused before the run", async () => {
  const checks = [
    count("a.csv", undefined, { delimiter: ";;", header: "0", decimal: ";" }),
    count("a.shp", undefined, { header: "2" }),
  ].map((source) => check(source, "eq", 1));
  const cwd = folderWith({ "scenario.xml": scenario(rtest("t", { checks })) });
  const { code, stdout, stderr } = await assay(["validate", "scenario.xml"], { cwd });
  expect(code).toBe(2);
  for (const message of ["valid delimiter", "valid header", "valid decimal", "nothing for the format SHAPEFILE"]) {
    expect(stdout + stderr).toContain(message);
  }
});

test("the dialect comes from the start of the file alone", async () => {
  const folder = folderWith({ "a.csv": `sep=;\nPrices\n\nid;"unit\nprice"\n${"1;2,5\n".repeat(2000)}"never closed` });
  expect(await detectDialect({ name: "a.csv", path: path.join(folder, "a.csv") }, {})).toEqual({
    encoding: "utf-8",
    delimiter: ";",
    isSpaced: false,
    endsWithDelimiter: false,
    headerLine: 4,
    skipLines: 5,
    decimal: ",",
    columns: ["id", "unit\nprice"],
  });
});

test("any table that is written by the RFC is read back", async () => {
  const folder = folderWith();
  const cell = fc.string({ unit: fc.constantFrom(...'aé ,;|\t"\n'), maxLength: 5 });
  const table = fc.array(fc.tuple(fc.constant("x"), cell, cell), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom(...",;|\t"),
      fc.constantFrom("\n", "\r\n"),
      async (rows, delimiter, end) => {
        const quoted = (text) => (/[",;|\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
        writeFiles(folder, {
          "t.csv": [["a", "b", "c"], ...rows].map((row) => row.map(quoted).join(delimiter)).join(end),
        });
        const { layers } = await openDataset(new DatasetInput(path.join(folder, "t.csv"), folder), {});
        const read = [];
        for await (const batch of layers[0].scan(["a", "b", "c"])) read.push(...batch.rows);
        expect(read).toEqual(rows.map((row) => row.map((text) => text || null)));
      },
    ),
    { seed: 3, numRuns: 150 },
  );
});
