import { test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { parquet, STYLE, workbook, workbookParts } from "../support/datasets-documents.ts";
import { zip } from "../support/datasets-zip.ts";

const ID = "123456789012345678901234567890";
const styled = (style, serial) => [`s="${STYLE[style]}"`, `<v>${serial}</v>`];

test("a workbook's cells keep their value, and its dates are in ISO 8601", async () => {
  const cells = [
    [["", `<v>${ID}</v>`], ID],
    [["", "<v>49.280000000000001</v>"], "49.28"],
    ["007", "007"],
    ["a_x000D_b", "a\rb"],
    [['t="inlineStr"', "<is><r><t>Ly</t></r><r><t>on</t></r><rPh><t>guide</t></rPh></is>"], "Lyon"],
    [['t="b"', "<v>1</v>"], "TRUE"],
    [['t="e"', "<f>1/0</f><v>#DIV/0!</v>"], "#DIV/0!"],
    [["", "<f>1+1</f><v>2</v>"], "2"],
    [["", "<f>1+1</f><v/>"], errorWith("sheet Cells, cell B10: its formula has no stored result")],
    [['t="str"', '<f>""</f><v></v>'], null],
    ["", null],
    [null, null],
    [styled("date", 45351), "2024-02-29"],
    [styled("date", 45351.5), "2024-02-29T12:00:00"],
    [styled("date", 59), "1900-02-28"],
    [styled("date", 60), errorWith("none in Excel's calendar")],
    [styled("datetime", "45351.999988425923"), "2024-02-29T23:59:59"],
    [styled("datetime", 45351), "2024-02-29T00:00:00"],
    [styled("time", "0.50000578703703702"), "12:00:00.5"],
    [styled("duration", 1.5), "PT36H0M0S"],
    [["", "<v>7.0000000000000007E-2</v>"], "0.07"],
    [["", "<v>0.30000000000000004</v>"], "0.30000000000000004"],
    [["", "<v>9007199254740993</v>"], "9007199254740993"],
    [["", "<v>0.12345678901234567891</v>"], "0.12345678901234567891"],
    [styled("days", 12), "12"],
  ];
  const files = {
    "cells.xlsx": workbook({ Cells: [["key", "cell"], ...cells.map(([cell]) => ["k", cell])] }),
    "mac.xlsx": workbook({ Cells: [["cell"], [styled("date", 43889)]] }, { from1904: true }),
  };
  await expectObserved(files, [
    ...cells.map(([, expected], index) => [value("cells.xlsx", `cell ${index + 1}`), expected]),
    [value("mac.xlsx", "cell 1"), "2024-02-29"],
  ]);
});

test("a sheet is read as people lay it out", async () => {
  const compound = (stream) => Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from(stream, "utf16le")]);
  const files = {
    "Été 2024.XLSX": workbook({
      "With title": [["Prices"], [], [null, "id", "town"], [null, 1, "Lyon"], [], [null, 2, "Nice"]],
      Names: [
        ["id", null, "id", "n"],
        [1, 2, "1,5", 3, "note"],
      ],
      Empty: [],
    }),
    "doubt.xlsx": workbook({
      Bare: [
        [1, "Lyon"],
        [2, "Nice"],
      ],
    }),
    "old.xls": compound("Workbook"),
    "locked.xlsx": compound("EncryptedPackage"),
    "bomb.xlsx": zip(workbookParts({ A: [["a"]] }), { declaredSize: 1e9 }),
    "cut.xlsx": zip({ ...workbookParts({ A: [] }), "xl/worksheets/sheet0.xml": "<worksheet><sheetData><row/>" }),
    "text.xlsx": "a,b\n",
  };
  await expectObserved(files, [
    [byGeometry("Été 2024.XLSX", undefined, { format: "XLSXR" }), "Names.fme_undefined:1|With title.fme_undefined:2"],
    [count("Été 2024.XLSX", "Empty"), "0"],
    [value("Été 2024.XLSX", "With title town 2"), "Nice"],
    [value("Été 2024.XLSX", "column_2 1"), "2"],
    [value("Été 2024.XLSX", "column_5 1"), "note"],
    [value("Été 2024.XLSX", "id_2 1"), errorWith('cell C2: "1,5" can be read in two ways')],
    [value("Été 2024.XLSX", "id_2 1", { decimal: "," }), "1.5"],
    [count("doubt.xlsx"), errorWith('sheet Bare: row 1 could be the header, or a record. Set header="1"')],
    [count("doubt.xlsx", undefined, { header: "none" }), "2"],
    [count("old.xls"), errorWith("old .xls format")],
    [count("locked.xlsx"), errorWith("encrypted")],
    [count("bomb.xlsx"), errorWith("1000 times its size")],
    [count("cut.xlsx"), errorWith("damaged")],
    [count("text.xlsx"), errorWith("not a zip")],
  ]);
});

test("JSON Lines and text lines keep every character", async () => {
  const text = { format: "TEXTLINE" };
  const files = {
    "a.jsonl": `\uFEFF{"id": ${ID}, "n": 1.10, "s": "\\u00e9,\\"}", "in": {"a": [${ID}, 2]}, "e": ""}\r\n\r\n{"late": true, "n": null}`,
    "twice.ndjson": '{"a":1,"a":2}',
    "list.jsonl": '{"a":1}\n[1]',
    "a.txt": "é one\r\n\nthree\n",
  };
  await expectObserved(files, [
    [count("a.jsonl", "JSONFeature"), "2"],
    [value("a.jsonl", "id 1"), ID],
    [value("a.jsonl", "n 1"), "1.10"],
    [value("a.jsonl", "s 1"), 'é,"}'],
    [value("a.jsonl", "in 1"), `{"a":[${ID},2]}`],
    [value("a.jsonl", "e 1"), ""],
    [value("a.jsonl", "late 1"), null],
    [value("a.jsonl", "late 2"), "true"],
    [value("a.jsonl", "n 2"), null],
    [count("twice.ndjson"), errorWith("line 1 has the attribute a twice")],
    [count("list.jsonl"), errorWith("line 2 is not a JSON object")],
    [byGeometry("a.txt", undefined, text), "text_line.fme_undefined:3"],
    [value("a.txt", "text_line_data 2", text), ""],
    [value("a.txt", "text_line_length 1", text), "6"],
    [value("a.txt", "text_line_number 3", text), "3"],
  ]);
});

test("Parquet values keep every digit, and GeoParquet has its geometry", async () => {
  const columns = [
    [`'${ID}.10'::DECIMAL(38,2)`, `${ID}.10`],
    ["18446744073709551615::UBIGINT", "18446744073709551615"],
    ["0.1::FLOAT", "0.1"],
    ["5::DOUBLE", "5"],
    ["'2024-02-29 01:02:03.123456789'::TIMESTAMP_NS", "2024-02-29T01:02:03.123456789"],
    ["'2024-02-29 01:02:03+02'::TIMESTAMPTZ", "2024-02-28T23:02:03Z"],
    ["DATE '2024-02-29'", "2024-02-29"],
    ["'\\x00\\xFF'::BLOB", "00FF"],
    ["''", ""],
    ["NULL::VARCHAR", null],
    ["{a: [9007199254740993]}", '{"a":[9007199254740993]}'],
    ["[1.10::DECIMAL(30,2)]", errorWith("cannot be given as text")],
  ];
  const shapes = ["POINT (1 2)", "POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 6 1, 6 2, 5 1))", "MULTIPOINT (1 2)"];
  const files = {
    "types.parquet": await parquet(`SELECT ${columns.map(([sql], index) => `${sql} AS c${index}`).join(", ")}`),
    "it's [1].parquet": await parquet("FROM range(5000)"),
    "year=2024/a.parquet": await parquet("SELECT 1 AS year"),
    "marked.parquet": await parquet(`SELECT chr(65279) || 'a' AS text`),
    "named.parquet": await parquet(`SELECT 1 AS "\ufeffid"`),
    "none.parquet": await parquet("FROM range(0)"),
    "geo.parquet": await parquet(`SELECT unnest([${shapes.map((wkt) => `'${wkt}'`)}, NULL])::GEOMETRY AS geom`),
  };
  await expectObserved(files, [
    ...columns.map(([, expected], index) => [value("types.parquet", `c${index} 1`), expected]),
    [value("it's [1].parquet", "range 5000"), "4999"],
    [value("year=2024", "year 1"), "1"],
    [value("marked.parquet", "text 1"), "\ufeffa"],
    [value("named.parquet", "id 1"), "1"],
    [count("none.parquet"), "0"],
    [byGeometry("geo.parquet"), "geo.fme_aggregate:1|geo.fme_donut:1|geo.fme_point:1|geo.fme_undefined:1"],
    [count("geo.parquet", undefined, { request: "coordinateSystem()" }), "OGC:CRS84"],
  ]);
});
