import { test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { workbook } from "../support/datasets-documents.ts";

test("skip and footer leave out rows of units and of totals", async () => {
  const numbers = Array.from({ length: 60_000 }, (_, index) => `${index + 1},x\n`).join("");
  const files = {
    "units.csv": "town;mass\n;kg\nLyon;2,5\n\nNice;1,5\n\nTotal;4.0\nPrinted today\n",
    "long.csv": `id,name\n${numbers}Total\n`,
    "none.csv": "id,name\nTotal,0\n",
    "bare.csv": "id,name\n",
    "units.xlsx": workbook({
      Masses: [
        ["town", "mass"],
        [null, "kg"],
        ["Lyon", 2.5],
        ["Nice", 1.5],
        ["Total", 4, "checked"],
      ],
    }),
  };
  await expectObserved(files, [
    [count("units.csv", "", { skip: 1, footer: 2 }), "2"],
    [count("units.csv", "", { footer: 1 }), "4"],
    [count("units.csv"), errorWith("footer")],
    [value("units.csv", "mass 1", { skip: 1, footer: 2 }), "2.5"],
    [value("units.csv", "mass 3", { skip: 1, footer: 2 }), errorWith("there is no row 3")],
    [count("long.csv", "", { skip: 99, footer: 1 }), "59901"],
    [value("long.csv", "id 60000", { footer: 1 }), "60000"],
    [count("none.csv", "", { footer: 1 }), "0"],
    [count("bare.csv", "", { footer: 1 }), errorWith("fewer rows below its header (0)")],
    [count("units.xlsx", "", { skip: 1, footer: 1 }), "2"],
    [value("units.xlsx", "mass 2", { skip: 1, footer: 1 }), "1.5"],
    [count("units.xlsx", "", { footer: 9 }), errorWith("sheet Masses has fewer rows")],
  ]);
});

test("a table that is named twice counts once", async () => {
  const files = { "in/towns.csv": "id\n1\n2\n", "in/roads.csv": "id\n1\n", "log.jsonl": '{"id":1}\n' };
  await expectObserved(files, [
    [count("in/towns.csv", "towns CSV"), "2"],
    [count("in", "towns CSV TOWNS"), "3"],
    [count("log.jsonl", "JSONFeature log"), "1"],
    [byGeometry("in/towns.csv", "CSV towns"), "CSV.fme_undefined:2"],
  ]);
});
