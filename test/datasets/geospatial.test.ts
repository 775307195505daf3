import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, query, value } from "../support/datasets.ts";
import { asking, converted, geojson, inFolder, PARKS, PARKS_DATASETS, parksAs } from "../support/datasets-geo.ts";
import { places } from "../support/datasets-shapefile.ts";
import { zip } from "../support/datasets-zip.ts";
import { publicData } from "../support/project.ts";

const [layers, attributes, extent, system, invalid] = [
  "layerNames()",
  "attributeNames()",
  "extent()",
  "coordinateSystem()",
  "invalidGeometryCount()",
].map(asking);
const gml = (members, declaration = "") =>
  `${declaration}<gml:FeatureCollection xmlns:gml="http://www.opengis.net/gml" xmlns:x="urn:x">${members.map((member) => `<gml:featureMember>${member}</gml:featureMember>`).join("\n")}</gml:FeatureCollection>`;
const kml = (body, declaration = "") =>
  `${declaration}<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>all</name>${body}</Document></kml>`;
const mif = (columns, charset = "Neutral") =>
  `Version 300\nCharset "${charset}"\nDelimiter ","\nColumns 1\n  ${columns}\nData\n\nPoint 1 2\n`;
const textOf = (files, name) => files[name].toString("latin1");

test.skipIf(!publicData)("real geospatial files give their publishers' answers (needs ASSAY_PUBLIC_DATA)", async () => {
  const at = (name) => path.join(publicData, "geo", name);
  await expectObserved({ "alone.gml": readFileSync(at("FireHalls.gml")) }, [
    [count(at("CommunityMap.gdb.zip"), undefined, { format: "FILEGDB" }), "350"],
    [count(at("CommunityMap.gdb.zip"), "Libraries"), "8"],
    [layers(at("CommunityMap.gdb.zip")), { observed: expect.stringMatching(/^(\w+\|){7}\w+$/) }],
    [value(at("CommunityMap.gdb.zip"), "Libraries LibraryName 1"), "Strathcona"],
    ...[at("FireHalls.gml"), "alone.gml"].flatMap((file) => [
      [byGeometry(file), "FireHalls.fme_point:8"],
      [value(file, "Name 2"), "Vancouver Fire Hall No 2"],
      [system(file), "EPSG:26910"],
      [extent(file), "487368.85337438 5456361.39731477 493480.244355323 5459312.79720627"],
    ]),
    [count(at("Parks.tab"), undefined, { format: "MITAB" }), "80"],
    [value(at("Parks.tab"), "ParkName 2"), "Rosemary Brown Park"],
    [count(at("VancouverNeighborhoods.kml"), "Neighborhoods", { format: "OGCKML" }), "6"],
    [value(at("VancouverNeighborhoods.kml"), "TotalPopulation2001 1"), "39620"],
    [
      byGeometry(at("DateTimeConversion.gpkg"), "CellSignals", { format: "OGCGEOPACKAGE" }),
      "CellSignals.fme_point:1586",
    ],
  ]);
});

test("one dataset gives the same answers in every format, in a zip and in upper case, and nothing is written beside it", async () => {
  const files = {};
  const cases = [];
  for (const name of PARKS_DATASETS) {
    const parts = await parksAs(name);
    const upper = (file) => file.replace(/\.\w+(?=$|\/)/g, (extension) => extension.toUpperCase());
    Object.assign(files, inFolder("plain", parts), {
      ...Object.fromEntries(Object.entries(parts).map(([file, body]) => [`upper/${upper(file)}`, body])),
      [`${name}.zip`]: zip({ ...inFolder("été 1", parts), ...inFolder("__MACOSX", parts), "readme.txt": "hello" }),
    });
    const file = `plain/${name}`;
    // GDAL itself rounds numbers as it writes the other formats.
    const isExact = /geojson|gpkg|fgb|sqlite/.test(name);
    cases.push(
      ...[file, `upper/${upper(name)}`, `${name}.zip`].map((dataset) => [
        byGeometry(dataset),
        "parks.fme_aggregate:1|parks.fme_donut:1|parks.fme_polygon:2",
      ]),
      [value(file, "name 1"), "Forêt"],
      [value(file, "code 1"), "007"],
      [value(file, "share 3"), "2.5"],
      [layers(file), "parks"],
      [attributes(file), { observed: expect.stringMatching(/name\|code\|big\|share$/i) }],
      [extent(file), "0 0 22 22"],
      [extent(file, "parks XMAX"), "22"],
      [invalid(file), "1"],
      ...(/tab|mif/.test(name)
        ? []
        : [
            [system(file), "EPSG:4326"],
            [value(file, "share 2"), null],
          ]),
      ...(name.endsWith("gdb") ? [[value(file, "OBJECTID 2"), "2"]] : []),
      ...(/gdb|kml/.test(name) ? [] : [[value(file, "big 1"), "9007199254740993"]]),
      ...(isExact ? [[value(file, "share 1"), "0.30000000000000004"]] : []),
    );
  }
  cases.push([query("plain/parks.gpkg", "SELECT ST_Area(geom) AS observedvalue FROM parks WHERE name = 'Lake'"), "80"]);
  const folder = await expectObserved(files, cases);
  const present = readdirSync(path.join(folder, "plain"), { recursive: true }).filter((name) => name !== "parks.gdb");
  expect(present.map((name) => `plain/${name}`).sort()).toEqual(
    Object.keys(files)
      .filter((name) => name.startsWith("plain/"))
      .sort(),
  );
});

test("long decimals and leading zeros keep every digit", async () => {
  const long = "12345678901234567.89";
  const source = geojson([['{"amount":1.5}', "Point", [1, 2]]]);
  const typed = await converted("typed.gml", source);
  const table = await converted("t.tab", source);
  const dat = Buffer.concat([table["t.dat"].subarray(0, 65), Buffer.from(` ${long}`)]);
  dat.writeUInt16LE(21, 10);
  dat.set([0x4e, 0, 0, 0, 0, 20, 2], 43);
  const files = {
    "a.geojson": geojson(
      [[`{"amount":${long},"list":[1.10, "a, \\"b\\"]"],"ok":true}`], ['{"late":1}']],
      '"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::2154"}},',
    ),
    "bare.gml": gml([
      "<x:a><x:code>007</x:code><x:Code>1.50</x:Code></x:a>",
      "<x:b><x:n>1</x:n></x:b>",
      "<x:a><x:code>8</x:code></x:a>",
    ]),
    "typed.gml": textOf(typed, "typed.gml").replace(">1.5<", `>${long}<`),
    "typed.xsd": typed["typed.xsd"],
    "unused.gml": gml(["<x:other><x:n>1</x:n></x:other>"]),
    "unused.xsd": (await parksAs("parks.gml"))["parks.xsd"],
    "m.mif": mif("amount Decimal(20,2)"),
    "m.mid": `${long}\n`,
    ...table,
    "t.tab": textOf(table, "t.tab").replace("Float", "Decimal (20,2)"),
    "t.dat": dat,
  };
  await expectObserved(files, [
    ...["a.geojson", "typed.gml", "m.mif", "t.tab"].map((file) => [value(file, "amount 1"), long]),
    [value("a.geojson", "list 1"), '[1.10,"a, \\"b\\"]"]'],
    [attributes("a.geojson"), "amount|list|ok|late"],
    [byGeometry("a.geojson"), "a.fme_undefined:2"],
    [extent("a.geojson"), null],
    [system("a.geojson"), "EPSG:2154"],
    [value("bare.gml", "code 1"), "007"],
    [value("bare.gml", "Code 1"), "1.50"],
    [count("bare.gml", "a"), "2"],
    [attributes("bare.gml"), errorWith("a, b have different attributes")],
    [layers("unused.gml"), "other|parks"],
    [count("unused.gml"), "1"],
  ]);
});

test("text in any encoding gives the clean file's value, and a guess warns", async () => {
  const name = "Forêt €";
  const formats = {
    geojson: () => geojson([[`{"kml_name":"${name}"}`]]),
    gml: (declaration) => gml([`<x:a><x:kml_name>${name}</x:kml_name></x:a>`], declaration),
    kml: (declaration) => kml(`<Placemark><name>${name}</name></Placemark>`, declaration),
  };
  const files = {};
  const cases = [];
  const add = (file, bytes, warnings, more) => {
    files[file] = bytes;
    cases.push([value(file, "kml_name 1", more), { observed: name, ...(warnings && { warnings }) }]);
  };
  const guessed = [expect.stringContaining("Windows-1252")];
  for (const [extension, write] of Object.entries(formats)) {
    const declaring = (encoding) => write(`<?xml version="1.0" encoding="${encoding}"?>\r\n`);
    for (const encoding of ["utf-8", "utf-16le", "utf-16be"])
      add(`${encoding}.${extension}`, iconv.encode(declaring(encoding), encoding, { addBOM: true }));
    add(`guessed.${extension}`, iconv.encode(write(""), "cp1252"), guessed);
    add(`stated.${extension}`, iconv.encode(write(""), "iso-8859-15"), undefined, { encoding: "ISO-8859-15" });
    if (extension !== "geojson") add(`declared.${extension}`, iconv.encode(declaring("ISO-8859-15"), "iso-8859-15"));
  }
  for (const [stem, charset, encoding] of [
    ["latin", "WindowsLatin1", "cp1252"],
    ["wide", "Neutral", "utf-16"],
  ]) {
    add(`${stem}.mif`, iconv.encode(mif("kml_name Char(20)", charset), encoding));
    files[`${stem}.mid`] = iconv.encode(`"${name}"\r\n`, encoding);
  }
  const table = await converted("neutral.tab", formats.geojson(), ["-lco", "ENCODING=CP1252"]);
  Object.assign(files, table);
  add("neutral.tab", textOf(table, "neutral.tab").replaceAll("WindowsLatin1", "Neutral"), guessed);
  await expectObserved(files, cases);
});

test("KML's folders are its feature types, and arcs keep their bulge", async () => {
  const point = "<Point><coordinates> 1, 2,3 </coordinates></Point>";
  const document = kml(
    `<Placemark>${point}</Placemark><Folder><name>group</name><Folder><name>none</name></Folder><Folder><name>some</name>
     <Placemark><ExtendedData><Data name="n"><value>007</value></Data></ExtendedData><MultiGeometry>${point}</MultiGeometry></Placemark></Folder></Folder>`,
  );
  const arc =
    "<gml:Curve><gml:segments><gml:Arc><gml:posList>-4 3 -3 4 4 3</gml:posList></gml:Arc></gml:segments></gml:Curve>";
  await expectObserved(
    {
      "a.kmz": zip({ "doc.kml": document, "files/icon.png": "x" }),
      "arc.xml": gml([`<x:a><x:g>${arc}</x:g></x:a>`]),
      "empty.gml": gml([]),
    },
    [
      [layers("a.kmz"), "all|none|some"],
      [byGeometry("a.kmz"), "all.fme_point:1|some.fme_aggregate:1"],
      [value("a.kmz", "n 1"), "007"],
      [extent("arc.xml"), "-4 3 4 5"],
      [invalid("arc.xml"), "0"],
      [count("empty.gml"), "0"],
    ],
  );
});

test("several datasets in a zip or folder are an error that names them, unless their format merges them", async () => {
  const [tab, gdb] = [await parksAs("parks.tab"), await parksAs("parks.gdb")];
  const mixed = { ...places("towns", ["a"]), ...tab };
  const files = {
    "two.zip": zip({ "a.geojson": PARKS, "b/c.geojson": PARKS }),
    "mixed.zip": zip(mixed),
    ...inFolder("mixed", mixed),
    "tables.zip": zip({ ...inFolder("a", tab), ...inFolder("b", tab) }),
    "bare.zip": zip(Object.fromEntries(Object.entries(gdb).map(([name, body]) => [path.basename(name), body]))),
    "json.zip": zip({ "a.json": PARKS }),
    "none.zip": zip({ "a.bin": "", "b.bin": "" }),
  };
  await expectObserved(files, [
    [count("two.zip"), errorWith("several datasets: a.geojson, b/c.geojson")],
    [count("mixed.zip"), errorWith("towns.shp, parks.tab. Set format")],
    [count("mixed"), errorWith("SHAPEFILE and MITAB files. Set format")],
    [count("mixed.zip", undefined, { format: "MAPINFO" }), "4"],
    [count("mixed", undefined, { format: "MITAB" }), "4"],
    [count("tables.zip"), "8"],
    [count("bare.zip"), "4"],
    [count("json.zip"), "4"],
    [count("none.zip", undefined, { format: "GML" }), errorWith("holds no GML dataset. It has: a.bin, b.bin")],
  ]);
});

test("a file that points to other files is refused", async () => {
  const vrt =
    '<OGRVRTDataSource><OGRVRTLayer name="parks"><SrcDataSource relativeToVRT="1">real.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>';
  const disguises = ["geojson", "gml", "kml", "fgb", "gpkg", "tab", "mif", "tif", "las"].map(
    (extension) => `vrt.${extension}`,
  );
  const table = await parksAs("parks.tab");
  const files = {
    ...Object.fromEntries(disguises.map((name) => [name, vrt])),
    ...table,
    "real.geojson": PARKS,
    "view.tab": '!Table\n!Version 100\nOpen Table "parks" Hide\nCreate View v As Select * From parks\n',
    "file.tab": textOf(table, "parks.tab").replace("  Type", '  File "../parks.dat"\n  Type'),
    "link.kml": kml("<NetworkLink><Link><href>real.kml</href></Link></NetworkLink>"),
    "entity.gml": gml(["<x:a><x:n>&e;</x:n></x:a>"], '<!DOCTYPE a [<!ENTITY e SYSTEM "real.geojson">]>'),
  };
  await expectObserved(files, [
    ...disguises.map((name) => [count(name), errorWith("not")]),
    [count("view.tab"), errorWith("only points to other files")],
    [count("file.tab"), errorWith("only points to other files")],
    [count("link.kml"), errorWith("NetworkLink")],
    [count("entity.gml"), errorWith("undefined entity")],
  ]);
});
