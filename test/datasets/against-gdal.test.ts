import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openWithGdal } from "../../lib/datasets/gdal.ts";
import { DatasetInput } from "../../lib/datasets/input.ts";
import { modelSource, startObserver } from "../support/datasets.ts";
import { hole, SHAPE, shapefile, square } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { folderWith, writeFiles } from "../support/project.ts";

const SEEDED = { seed: 2, numRuns: 60 };

const islands = fc
  .tuple(fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }), fc.double({ min: -1e7, max: 1e7, noNaN: true }))
  .map(([holeCounts, origin]) =>
    holeCounts.flatMap((holes, island) => {
      const x = origin + 20 * island;
      return [square(x, origin, 10), ...Array.from({ length: holes }, (_, at) => hole(x + 1 + 2 * at, origin + 1, 1))];
    }),
  )
  .chain((rings) => fc.shuffledSubarray(rings, { minLength: rings.length }));

async function countsByGdal(files, folder) {
  const input = new DatasetInput(folder, folder);
  const inMemory = Object.entries(files).map(([name, bytes]) => [
    name,
    { size: bytes.length, read: (buffer, position) => bytes.subarray(position).copy(buffer) },
  ]);
  const csv = (await openWithGdal(input, inMemory, "ESRI Shapefile")).translate(
    ["-f", "CSV", "-lco", "GEOMETRY=AS_WKT"],
    ".csv",
  );
  input.close();
  const kinds = csv
    .toString()
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => {
      if (line.includes("MULTI")) return "aggregate";
      if (line.includes("POLYGON")) return line.includes("),(") ? "donut" : "polygon";
      return line.includes("LINESTRING") ? "line" : "undefined";
    });
  return [...new Set(kinds)]
    .sort()
    .map((kind) => `s.fme_${kind}:${kinds.filter((one) => one === kind).length}`)
    .join("|");
}

test("the direct scan of a shapefile counts the same geometries as GDAL", async () => {
  const [folder, observer] = [folderWith(), startObserver()];
  const layers = fc.record({
    type: fc.constantFrom(SHAPE.polygon, SHAPE.polygon, SHAPE.line, SHAPE.multipoint),
    shapes: fc.array(fc.option(islands), { maxLength: 12 }),
    deleted: fc.array(fc.nat(11), { maxLength: 3 }),
  });
  const agrees = async (layer) => {
    const files = shapefile("s", layer);
    writeFiles(folder, files);
    const [observation] = await observer.observe(folder, [modelSource("featuresCountByFtAndGeometry")]);
    expect(observation).toMatchObject({ value: await countsByGdal(files, folder) });
  };
  await fc.assert(fc.asyncProperty(layers, agrees), SEEDED);
});

test("every real that SQLite stores comes out as the same double", async () => {
  const reals = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { ...SEEDED, numRuns: 300 });
  const marker = Buffer.alloc(8);
  marker.writeDoubleBE(Math.PI);
  const files = await sqlite("d.sqlite", [
    "PRAGMA page_size = 65536",
    "CREATE TABLE t (r)",
    `INSERT INTO t VALUES ${reals.map(() => `(${Math.PI})`)}`,
  ]);
  // Patched into the file, since SQLite's reading of a literal can itself round.
  const bytes = files["d.sqlite"];
  for (const real of reals) bytes.writeDoubleBE(real, bytes.indexOf(marker));
  const sources = reals.map((_, index) => modelSource("attributeValue", { requestParams: `r ${index + 1}` }));
  const observations = await startObserver().observe(path.join(folderWith(files), "d.sqlite"), sources);
  expect(observations.map(({ value }) => value).sort()).toEqual(reals.map(String).sort());
});
