import path from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, query, value } from "../support/datasets.ts";
import { hole, places, SHAPE, shapefile, square } from "../support/datasets-shapefile.ts";
import { zip } from "../support/datasets-zip.ts";
import { publicData } from "../support/project.ts";

const renamed = (files, rename) =>
  Object.fromEntries(Object.entries(files).map(([name, body]) => [rename(name), body]));

test.skipIf(!publicData)("real shapefiles give their publishers' answers (needs ASSAY_PUBLIC_DATA)", async () => {
  const [departments, cycling] = ["DPT.SHP", "Cycling.zip"].map((name) => path.join(publicData, "geo", name));
  await expectObserved({}, [
    [count(departments, "DPT", { format: "ESRISHAPE" }), "96"],
    [byGeometry(departments), "DPT.fme_aggregate:16|DPT.fme_donut:13|DPT.fme_polygon:67"],
    [value(departments, "NOM_DEP 3"), { observed: "ALLIER", reading: "attribute NOM_DEP of row 3 of DPT" }],
    [byGeometry(cycling), "BikePaths_L.fme_line:471|BikePaths_M.fme_line:489|BikePaths_S.fme_line:89"],
  ]);
});

test("a shapefile is read in any letter case, from a folder and from a zip", async () => {
  const [towns, ports] = [places("towns", ["Vannes", "Laval"]), places("ports-0.3", ["Brest"])];
  const files = {
    ...renamed(towns, (name) => name.toUpperCase()),
    ...renamed(towns, (name) => `mixed/${name.replace("towns.dbf", "Towns.DBF")}`),
    ...renamed({ ...towns, ...ports, "notes.txt": "" }, (name) => `folder/${name}`),
    ...places("folder/older/towns", ["not read"]),
    ...places("empty", []),
    "all.ZIP": zip({
      "Données/": "",
      ...places("Données/forêts", ["Paimpont"]),
      ...renamed(towns, (name) => `a\\${name}`),
      ...renamed(towns, (name) => `b/${name}`),
      "__MACOSX/Données/._forêts.shp": "resource fork",
    }),
  };
  await expectObserved(files, [
    [byGeometry("TOWNS.SHP", undefined, { format: "SHAPE" }), "TOWNS.fme_point:2"],
    [value("mixed/towns.shp", "name 2"), "Laval"],
    [byGeometry("folder", undefined, { format: "SHAPEFILE" }), "ports-0.3.fme_point:1|towns.fme_point:2"],
    [count("folder/towns.shp"), "2"],
    [count("empty.shp"), "0"],
    [byGeometry("empty.shp"), ""],
    [byGeometry("all.ZIP"), "forêts.fme_point:1|towns.fme_point:4"],
    [value("all.ZIP", "forêts name 1"), "Paimpont"],
    [value("all.ZIP", "towns name 1"), errorWith("could mean")],
    [query("empty.shp", "SELECT 1 AS observedvalue"), errorWith("cannot be queried")],
  ]);
});

test("shapes get FME's geometry names from their parts and rings", async () => {
  const polygon = (stem, rings) => shapefile(stem, { type: SHAPE.polygon, shapes: [rings] });
  const line = square(0, 0, 1).slice(0, 2);
  const files = {
    ...shapefile("lines", { type: SHAPE.line, shapes: [[line], [line, line], null] }),
    ...shapefile("heights", { type: SHAPE.pointZ, shapes: [[1, 2, 3, 0]] }),
    ...shapefile("clusters", { type: SHAPE.multipoint, shapes: [[[[1, 2]]]] }),
    ...polygon("backwards", [hole(0, 0, 9)]),
    ...polygon("holeFirst", [hole(1, 1, 1), square(0, 0, 9)]),
    ...polygon("allBackwards", [hole(0, 0, 9), hole(1, 1, 1)]),
    ...polygon("backwardsIsland", [square(0, 0, 9), hole(20, 20, 1)]),
    ...polygon("farAway", [square(6e8, 6e8, 1e-3), square(6e8 + 1e-4, 6e8 + 1e-4, 1e-4)]),
  };
  await expectObserved(files, [
    [byGeometry("lines.shp"), "lines.fme_aggregate:1|lines.fme_line:1|lines.fme_undefined:1"],
    [byGeometry("heights.shp"), "heights.fme_point:1"],
    [byGeometry("clusters.shp"), "clusters.fme_aggregate:1"],
    [byGeometry("backwards.shp"), "backwards.fme_polygon:1"],
    [byGeometry("holeFirst.shp"), "holeFirst.fme_donut:1"],
    [byGeometry("allBackwards.shp"), "allBackwards.fme_donut:1"],
    [byGeometry("backwardsIsland.shp"), "backwardsIsland.fme_aggregate:1"],
    [byGeometry("farAway.shp"), "farAway.fme_aggregate:1"],
  ]);
});

test("attribute values are exact, and deleted records are left out", async () => {
  const stored = [
    ["N", "123456789012345678901234567890", "123456789012345678901234567890"],
    ["N", "  9007199254740993.000000000001", "9007199254740993.000000000001"],
    ["N", "   12.500000000000000", "12.5"],
    ["N", "1200.00", "1200"],
    ["N", "-0.000", "0"],
    ["N", "-,5", "-0.5"],
    ["F", "1.25000000000e+003", "1250"],
    ["F", "-1.25000000000e-003", "-0.00125"],
    ["N", "**********", null],
    ["N", "", null],
    ["C", "007", "007"],
    ["C", "", null],
    ["D", "20240229", "20240229"],
    ["D", "00000000", null],
    ["L", "T", "T"],
    ["L", "?", null],
    ["M", "1", errorWith("dBASE type M")],
  ];
  const fields = stored.map(([type], index) => [`f${index}`, type, 40]);
  const files = {
    ...shapefile("values", { fields, rows: [stored.map(([, text]) => text)] }),
    ...places("edited", ["a", "b", "c", "d", "e"], { deleted: [0, 2, 3] }),
  };
  await expectObserved(files, [
    ...stored.map(([, , expected], index) => [value("values.shp", `f${index} 1`), expected]),
    [count("edited.shp"), "2"],
    [value("edited.shp", "name 2"), "e"],
    [value("edited.shp", "name 3"), errorWith("no row 3 in edited, which has 2")],
  ]);
});

test("text follows the source's encoding, then the .cpg, then the language byte, and a guess warns", async () => {
  const saved = (stem, text, encoding, { cpg, languageByte } = {}) => ({
    ...places(stem, [iconv.encode(text, encoding)], { languageByte }),
    ...(cpg && { [`${stem}.CPG`]: cpg }),
  });
  const files = {
    ...saved("utf8", "Łódź", "utf8", { cpg: "\uFEFFUTF-8\r\n", languageByte: 0x57 }),
    ...saved("ansi", "Київ", "cp1251", { cpg: "ANSI 1251" }),
    ...saved("iso", "Łódź", "iso-8859-2", { cpg: "88592" }),
    ...saved("dos", "Nîmes", "cp850", { languageByte: 0x02 }),
    ...saved("plain", "Łódź", "utf8"),
    ...saved("western", "5 €", "cp1252"),
    ...saved("mislabelled", "Nîmes", "cp1252", { cpg: "UTF-8" }),
    ...saved("doubled", "Nîmes", "utf8", { languageByte: 0x57 }),
    ...saved("unknown", "a", "utf8", { cpg: "Klingon" }),
  };
  await expectObserved(files, [
    [value("utf8.shp", "name 1"), "Łódź"],
    [value("ansi.shp", "name 1"), "Київ"],
    [value("iso.shp", "name 1"), "Łódź"],
    [value("dos.shp", "name 1"), "Nîmes"],
    [value("plain.shp", "name 1"), "Łódź"],
    [value("western.shp", "name 1"), { observed: "5 €", warnings: [expect.stringContaining("Windows-1252")] }],
    [value("mislabelled.shp", "name 1"), errorWith("not valid UTF-8. Set encoding")],
    [value("mislabelled.shp", "name 1", { encoding: "windows-1252" }), "Nîmes"],
    [value("doubled.shp", "name 1"), { warnings: [expect.stringContaining("looks like UTF-8")] }],
    [value("unknown.shp", "name 1"), errorWith('unknown encoding "Klingon"')],
    [count("unknown.shp"), "1"],
  ]);
});
