import fc from "fast-check";
import { expect, test } from "vitest";
import { figureIn } from "../../lib/checks/compare/equality.ts";
import { isSameShape } from "../../lib/checks/compare/geometry/same-shape.ts";
import { converted, geojson, PARKS } from "../support/datasets-geo.ts";
import { compare, differing, expectCompared, field, same } from "./support.ts";

const SQUARE = "(0 0, 4 0, 4 4, 0 4, 0 0)";
const [HOLE, OTHER_HOLE] = ["(1 1, 2 1, 1 2, 1 1)", "(3 3, 2 3, 3 2, 3 3)"];

const ALIKE = [
  [`POLYGON (${SQUARE})`, "polygon((4 4,4 0,0 0,0 4,4 4))"],
  [`POLYGON (${SQUARE})`, "MULTIPOLYGON (((2 0, 4 0, 4 4, 4 4, 0 4, 0 0, 2 0)))"],
  [`POLYGON (${SQUARE}, ${HOLE}, ${OTHER_HOLE})`, `POLYGON (${SQUARE}, ${OTHER_HOLE}, ${HOLE})`],
  ["LINESTRING (0 0, 0.3 0.9)", "LINESTRING (0.3 0.9, 0.1 0.3, 0 0)"],
  ["MULTIPOINT (1 2, 3 4)", "GEOMETRYCOLLECTION (POINT (3 4), POINT (1 2))"],
  ["POINT Z (1 2 3)", "POINT (1 2 3)"],
  ["SRID=4326;POINT (1 2)", "0101000020E6100000000000000000F03F0000000000000040"],
  ["CIRCULARSTRING (0 0, 1 1, 2 0)", "COMPOUNDCURVE (CIRCULARSTRING (2 0, 1 1, 0 0))"],
  ["POINT EMPTY", ""],
];
const WITHIN_A_TENTH = [
  [`POLYGON (${SQUARE})`, "POLYGON ((4 4.05, 0 4, 0 0, 2 -0.1, 4 0, 4 4.05))"],
  ["POINT Z (1 2 3)", "POINT Z (1 2 3.1)"],
  ["POINT (600000 6000000)", "POINT (600000 6000000.000001)"],
];
const UNLIKE = [
  [`POLYGON (${SQUARE})`, "POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))"],
  [`POLYGON (${SQUARE})`, `LINESTRING ${SQUARE}`],
  [`POLYGON (${SQUARE}, ${HOLE})`, `POLYGON (${SQUARE}, ${OTHER_HOLE})`],
  [`POLYGON (${SQUARE}, ${HOLE})`, `MULTIPOLYGON ((${SQUARE}), (${HOLE}))`],
  ["LINESTRING (0 0, 3 0)", "LINESTRING (0 0, 2 0, 1 0, 3 0)"],
  ["MULTIPOINT (1 2, 1 2, 3 4)", "MULTIPOINT (1 2, 3 4, 3 4)"],
  ["CIRCULARSTRING (0 0, 1 1, 2 0)", "LINESTRING (0 0, 1 1, 2 0)"],
  ["POINT (0 0)", "POINT (0.08 0.08)"],
  ["POINT (1 2)", "POINT Z (1 2 0)"],
  ["POINT M (1 2 1e15)", "POINT M (1.2 2 1e15)"],
  ["POINT M (1 2 3)", "POINT M (1 2 4)"],
  ["POINT (1 Infinity)", "POINT (2 Infinity)"],
  ["SRID=4326;POINT (1 2)", "SRID=2154;POINT (1 2)"],
  ["POINT (1 2)", "POINT (1 2"],
  ["POINT (1 2)", ""],
];

test("the same polygon from another start vertex is equal: geometry compares by shape, with a tolerance", async () => {
  const pairs = [...ALIKE, ...WITHIN_A_TENTH, ...UNLIKE];
  const csv = (side) => `id,g\n${pairs.map((pair, at) => `${at},"${pair[side]}"\n`).join("")}`;
  const shapes = (how, tolerance, [one, other] = ["a.csv", "b.csv"]) =>
    compare(
      { dataset: one, delimiter: "," },
      { dataset: other, delimiter: "," },
      how,
      field("g", { as: "geometry", tolerance }),
    );
  const near = ALIKE.length + WITHIN_A_TENTH.length;
  const { checks } = await expectCompared({ "a.csv": csv(0), "b.csv": csv(1) }, [
    [shapes({ key: "id" }), differing(ALIKE.length, pairs.length - ALIKE.length)],
    [shapes({ key: "id" }, "0.1"), differing(near, UNLIKE.length)],
    [shapes({ pair: "any" }, "0.1", ["b.csv", "a.csv"]), differing(near, 0, UNLIKE.length, UNLIKE.length)],
  ]);
  expect(checks[1].samples.map(({ key }) => Number(key[0].value))).toEqual(UNLIKE.map((_, at) => near + at));
  expect(checks[1].samples[0].fields[0].shapes.observed).toEqual({
    filled: true,
    paths: [
      [
        [0, 0],
        [4, 0],
        [4, 4],
        [0, 4],
        [0, 0],
      ],
    ],
  });
});

test("a ring keeps its shape when it is turned, reversed and given more vertices, and not when one moves", () => {
  const radii = fc.array(fc.integer({ min: 50, max: 100 }), { minLength: 3, maxLength: 30 });
  const figure = (points) => figureIn(`POLYGON ((${[...points, points[0]].map((point) => point.join(" "))}))`);
  const holds = (lengths, start, isReversed, origin) => {
    const ring = lengths.map((length, at) =>
      [Math.cos, Math.sin].map((of) => origin + length * of((2 * Math.PI * at) / lengths.length)),
    );
    const dense = ring.flatMap((point, at) => [
      point,
      point.map((value, axis) => value + (ring[(at + 1) % ring.length][axis] - value) / 3),
    ]);
    const turned = dense.map((_, at) => dense[(at + start) % dense.length]);
    const other = isReversed ? turned.toReversed() : turned;
    expect(isSameShape(figure(other), figure(ring), 0)).toBe(true);
    const shifted = figure(other.map(([x, y]) => [x + 0.01, y]));
    expect([0.0101, 0.0099].map((tolerance) => isSameShape(shifted, figure(ring), tolerance))).toEqual([true, false]);
  };
  fc.assert(fc.property(radii, fc.nat(60), fc.boolean(), fc.constantFrom(0, 6e6), holds), { seed: 6, numRuns: 300 });
});

test("layers compare across formats, with their coordinate systems", async () => {
  const point = geojson([['{"name":"a"}', "Point", [1, 2]]]);
  const files = {
    "parks.geojson": PARKS,
    ...(await converted("parks.gpkg", PARKS, ["-nlt", "PROMOTE_TO_MULTI"])),
    ...(await converted("parks.shp", PARKS, ["-lco", "ENCODING=UTF-8"])),
    "point.geojson": point,
    ...(await converted("lambert.shp", point, ["-a_srs", "EPSG:2154"])),
    ...(await converted("bare.shp", point, ["-a_srs", "NONE"])),
    "wkt.csv": "name,WKT\na,POINT (1 2)\n",
    "moved.csv": "name,place\na,POINT (1 3)\n",
    "plain.csv": "name\na\n",
  };
  const [parks, byName] = [{ fields: "name,code,geometry" }, { key: "name" }];
  const moved = [{ fields: [{ name: "geometry", observed: "POINT (1 2)", expected: "POINT (1 3)" }] }];
  await expectCompared(files, [
    [compare("parks.shp", "parks.gpkg", { ...parks, ...byName }), same(4)],
    [compare("parks.shp", "parks.geojson", { pair: "any", fields: "geometry" }), same(4)],
    [
      compare("lambert.shp", "point.geojson", byName),
      { status: "failed", message: expect.stringContaining("expected EPSG:4326, observed EPSG:2154") },
    ],
    [compare("lambert.shp", "point.geojson", { ...byName, ignorecrs: "true" }), same(1)],
    [
      compare("bare.shp", "point.geojson", byName),
      { ...same(1), warnings: [expect.stringContaining("Only one side")] },
    ],
    [compare("point.geojson", "wkt.csv", byName), same(1)],
    [compare("point.geojson", "wkt.csv", byName, field("geometry", { as: "text" })), { status: "error" }],
    [
      compare("point.geojson", "moved.csv", byName, field("geometry", { to: "place" })),
      { ...differing(0, 1), samples: moved },
    ],
    [compare("point.geojson", "plain.csv", byName), { status: "failed", columns: { extra: ["geometry"] } }],
    [compare("point.geojson", "plain.csv", { ...byName, ignore: "geometry" }), same(1)],
  ]);
});
