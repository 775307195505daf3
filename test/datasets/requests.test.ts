import { test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { places, shapefile } from "../support/datasets-shapefile.ts";

const files = {
  ...places("out/towns", ["Vannes", "Laval"]),
  ...places("out/West End", ["Davie"]),
  ...places("out/old", ["a", "b", "c", "d"]),
  ...places("out/old towns", Array(8).fill("e")),
  ...shapefile("out/census", {
    fields: [
      ["head count", "N", 9],
      ["2", "N", 9],
      ["1", "N", 9],
    ],
    rows: [
      ["10", "21", "11"],
      ["20", "22", "12"],
    ],
  }),
};

test("featuresCount adds up the feature types that it is given", async () => {
  await expectObserved(files, [
    [count("out"), "17"],
    [count("out", " "), "17"],
    [count("out", "towns census"), "4"],
    [count("out", "TOWNS towns"), "2"],
    [count("out", "census West End towns"), "5"],
    [count("out", "old towns"), errorWith('could mean ["old towns"] or [old, towns]')],
    [count("out", '"old towns"'), "8"],
    [count("out", "old,towns"), "6"],
    [count("out", undefined, { layer: "old towns" }), "8"],
    [byGeometry("out", undefined, { layer: "towns" }), "towns.fme_point:2"],
    [
      count("out", "towns roads"),
      errorWith('out: there is no feature type roads. The feature types are: "West End", '),
    ],
    [count("out", undefined, { layer: "roads" }), errorWith("no feature type roads")],
    [count("out", "census", { layer: "towns" }), errorWith("no feature type census")],
  ]);
});

test("attributeValue takes its parameters in any order, and says how it read them", async () => {
  const laval = { observed: "Laval", reading: "attribute name of row 2 of towns" };
  const spellings = ["towns name 2", "2,name,towns", "name; 2; towns", "TOWNS 2 Name", "'towns' \"name\" 2"];
  await expectObserved(files, [
    ...spellings.map((params) => [value("out", params), laval]),
    [value("out", "name 2", { layer: "towns" }), laval],
    [value("out", "West End name 1"), "Davie"],
    [value("out", "head count 2"), { observed: "20", reading: "attribute head count of row 2 of census" }],
    [value("out", "census 2 2"), "22"],
    [value("out", "census 1 2"), errorWith("could mean attribute 2 of row 1 of census, or attribute 1 of row 2")],
    [value("out", 'census "1" 2'), { observed: "12", reading: "attribute 1 of row 2 of census" }],
    [value("out", "name 1"), errorWith("Name the feature type")],
    [value("out", "towns nom 1"), errorWith("Feature type towns has: name")],
    [value("out", "towns name"), errorWith("needs an attribute and a row number")],
    [value("out", "towns name 3"), errorWith("no row 3 in towns, which has 2")],
    [value("out", "towns name 0"), errorWith("Rows start at 1")],
    [value("out", "x ".repeat(201)), errorWith("more than 200 words")],
  ]);
});
