import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const version = process.argv[2];
const parcels = JSON.parse(readFileSync("parcels.geojson", "utf8")).features;

const cross = ([ax, ay], [bx, by], [cx, cy]) => (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
const areaOf = (ring) =>
  Math.abs(ring.slice(1).reduce((sum, point, at) => sum + cross([0, 0], ring[at], point), 0)) / 2;
const closed = (points) => [...points, points[0]];

// Another start and another direction give the same shape, which is no difference.
const redrawn = (ring) => closed(ring.slice(0, -1).reverse());

// Meant to remove spikes, it also fills a real notch.
const despiked = (ring) =>
  closed(ring.slice(0, -1).filter((point, at, points) => cross(points.at(at - 1), point, ring[at + 1]) > 0));

const features = parcels
  .filter(({ properties }) => version === "before" || properties.use !== null)
  .map(({ properties, geometry }) => {
    const ring = version === "before" ? geometry.coordinates[0] : redrawn(despiked(geometry.coordinates[0]));
    return {
      type: "Feature",
      properties: { ...properties, area: areaOf(ring), written: new Date().toISOString() },
      geometry: { type: "Polygon", coordinates: [ring] },
    };
  });

mkdirSync("result", { recursive: true });
writeFileSync(`result/${version}.geojson`, JSON.stringify({ type: "FeatureCollection", features }));
