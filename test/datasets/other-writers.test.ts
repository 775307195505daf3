import { test } from "vitest";
import { count, errorWith, expectObserved, query, value } from "../support/datasets.ts";
import { dxf, parquet } from "../support/datasets-documents.ts";
import { asking, converted, PARKS } from "../support/datasets-geo.ts";
import { sqlite } from "../support/datasets-sqlite.ts";

test("a misspelt name in double quotes is an error, and never text", async () => {
  const files = await sqlite("db.sqlite", ["CREATE TABLE t AS SELECT NULL AS name, 7 AS 'a\"`b'"]);
  const where = (condition) => query("db.sqlite", `SELECT count(*) AS "observedvalue" FROM "t" WHERE ${condition}`);
  await expectObserved(files, [
    [where('"name" IS NULL'), "1"],
    [where('"nmae" IS NULL'), errorWith("no such column: nmae")],
    [where(`"a""\`b" = 7 AND '"x"' <> ''`), "1"],
  ]);
});

test("a DXF's text is read in the encoding of its version", async () => {
  const drawn = (version, codePage, text) =>
    [0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, version, ...codePage, 0, "ENDSEC", ""].join("\r\n") +
    dxf([["TEXT", text, 10, 0, 20, 0, 40, 1, 1, text]]);
  const western = [9, "$DWGCODEPAGE", 3, "ANSI_1252"];
  const files = {
    "new.dxf": drawn("AC1032", western, "Łódź€"),
    "bare.dxf": drawn("AC1032", [], "Łódź€"),
    "old.dxf": Buffer.from(drawn("AC1015", western, "\\U+0141ód\\U+017a\x80"), "latin1"),
  };
  const cases = Object.keys(files).map((name) => [value(name, "Łódź€ autocad_text_string 1"), "Łódź€"]);
  await expectObserved(files, cases);
});

test("columns whose names differ only in letter case keep their own values", async () => {
  const stored = (await parquet("SELECT 1 AS code, 2 AS CODX")).toString("latin1").replaceAll("CODX", "CODE");
  const files = { "a.parquet": Buffer.from(stored, "latin1"), "a.csv": "code,CODE\n1,2\n" };
  const cases = Object.keys(files).flatMap((name) => [
    [value(name, "code 1"), "1"],
    [value(name, "CODE 1"), "2"],
    [value(name, "Code 1"), errorWith("could be any of")],
  ]);
  await expectObserved(files, cases);
});

test("a web page that was saved as a CSV is an error", async () => {
  await expectObserved({ "page.csv": "\n<!DOCTYPE html>\n<p>Not found</p>\n", "sizes.csv": "<html5,n\nyes,1\n" }, [
    [count("page.csv"), errorWith("it is XML or HTML")],
    [count("page.csv", "", { header: 2 }), "1"],
    [count("sizes.csv"), "1"],
  ]);
});

test("a MIF has the coordinate system that it declares", async () => {
  const placed = await converted("a.mif", PARKS, ["-a_srs", "EPSG:2154"]);
  const bare = placed["a.mif"].toString("latin1").replace(/^CoordSys.*\n/m, "");
  const system = asking("coordinateSystem()");
  await expectObserved({ ...placed, "b.mif": bare, "b.mid": placed["a.mid"] }, [
    [system("a.mif"), "EPSG:2154"],
    [system("b.mif"), null],
  ]);
});
