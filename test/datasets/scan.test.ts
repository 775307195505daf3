import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DatasetInput } from "../../lib/datasets/input.ts";
import { openDataset } from "../../lib/datasets/readers.ts";
import { recordsIn } from "../../lib/datasets/scanning.ts";
import { converted, geojson } from "../support/datasets-geo.ts";
import { hole, SHAPE, shapefile, square } from "../support/datasets-shapefile.ts";
import { numbersUpTo, sqlite } from "../support/datasets-sqlite.ts";
import { folderWith } from "../support/project.ts";

async function scanned(files, name, attributes, options) {
  const input = new DatasetInput(path.join(folderWith(files), name), folderWith());
  onTestFinished(() => input.close());
  const [layer] = (await openDataset(input, {})).layers;
  return (await recordsIn(layer.scan(attributes, options), 0, Infinity)).rows;
}

const raised = (ring) => ring.map(([x, y]) => [x, y, x + y]);

test.each([
  ["Point", [1.5, 2, 3]],
  [
    "MultiPoint",
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["MultiLineString", [raised(square(0, 0, 1)), raised(square(5, 5, 1))]],
  ["Polygon", [raised(square(0, 0, 9)), raised(hole(1, 1, 1))]],
  [
    "MultiPolygon",
    [
      [square(0, 0, 9), hole(1, 1, 7)],
      [square(2, 2, 5), hole(3, 3, 1)],
    ],
  ],
])("a %s has the WKB that GDAL writes for it, in every format", async (type, coordinates) => {
  const source = geojson([['{"n":1}', type, coordinates], ['{"n":2}']]);
  const read = (files, name) => scanned(files, name, ["n"], { geometry: true });
  const expected = await read(await converted("a.gpkg", source), "a.gpkg");
  expect(expected).toEqual([
    ["1", expect.stringMatching(/^01[\dA-F]{40,}$/)],
    ["2", null],
  ]);
  expect(await read({ "a.geojson": source }, "a.geojson")).toEqual(expected);
  expect(await read(await converted("a.shp", source), "a.shp")).toEqual(expected);
  const spatialite = await converted("a.sqlite", source, ["-dsco", "SPATIALITE=YES", "-dsco", "INIT_WITH_EPSG=NO"]);
  expect(await read(spatialite, "a.sqlite")).toEqual(expected);
});

test("a scan of many batches gives every live record once, in order and beside its own geometry", async () => {
  const numbers = Array.from({ length: 30_000 }, (_, index) => index + 1);
  const database = await sqlite("d.sqlite", [
    `CREATE TABLE t AS SELECT i, 'é|"' || i AS s FROM (${numbersUpTo(numbers.length)})`,
  ]);
  expect((await scanned(database, "d.sqlite", ["s", "i"])).join()).toBe(numbers.map((n) => `é|"${n},${n}`).join());

  const points = shapefile("p", {
    type: SHAPE.point,
    shapes: numbers.slice(0, 5000).map((n) => [n, 0]),
    deleted: [0, 2000],
  });
  const rows = await scanned(points, "p.shp", ["id"], { geometry: true });
  const live = numbers.slice(1, 5000).filter((n) => n !== 2001);
  expect(rows.map(([id, wkb]) => [Number(id), Buffer.from(wkb, "hex").readDoubleLE(5)])).toEqual(
    live.map((n) => [n, n]),
  );

  const source = geojson(numbers.map((n) => [`{"s":"é\\\\\\"],${n}"}`]));
  expect((await scanned({ "a.geojson": source }, "a.geojson", ["s"])).join()).toBe(
    numbers.map((n) => `é\\"],${n}`).join(),
  );
});
