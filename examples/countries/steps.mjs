import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import initGdal from "gdal3.js/node.js";
import { feature } from "topojson-client";

const require = createRequire(import.meta.url);

export function readCountries() {
  const world = require("world-atlas/countries-110m.json");
  return feature(world, world.objects.countries).features.map(({ id, properties, geometry }) => ({
    type: "Feature",
    properties: { name: properties.name, iso_n3: id ?? null },
    geometry,
  }));
}

export function liesWithin({ geometry }, { west, south, east, north }) {
  const points = geometry.coordinates.flat(geometry.type === "Polygon" ? 1 : 2);
  return points.every(([x, y]) => x >= west && x <= east && y >= south && y <= north);
}

export async function writeCountries(features, folder) {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(path.join(folder, "staging-"));
  const geojson = path.posix.join(folder, path.basename(staging), "countries.geojson");
  writeFileSync(geojson, JSON.stringify({ type: "FeatureCollection", name: "countries", features }));

  // gdal3.js wants the path of its own files relative to the current folder.
  const home = path.relative(".", path.dirname(require.resolve("gdal3.js")));
  const gdal = await initGdal({ path: home, dest: folder });
  const [source] = (await gdal.open(geojson)).datasets;
  await gdal.ogr2ogr(source, ["-f", "ESRI Shapefile", "-lco", "ENCODING=UTF-8"], "countries");
  await gdal.ogr2ogr(source, ["-f", "SQLite", "-dsco", "SPATIALITE=YES", "-nlt", "MULTIPOLYGON"], "countries");
  await gdal.close(source);
  rmSync(staging, { recursive: true });
}
