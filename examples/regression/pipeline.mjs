import { liesWithin, readCountries, writeCountries } from "../countries/steps.mjs";

const AROUND_AFRICA = { west: -20, south: -36, east: 52, north: 38 };

// The faulty change. It is meant to remove slivers, but one of the holes that it fills is Lesotho.
function withoutHoles(country) {
  const { type, coordinates } = country.geometry;
  const outlines = type === "Polygon" ? [coordinates[0]] : coordinates.map((rings) => [rings[0]]);
  return { ...country, geometry: { type, coordinates: outlines } };
}

const world = readCountries();
console.log(`Read ${world.length} countries`);

const countries = world
  .filter((country) => liesWithin(country, AROUND_AFRICA))
  .map(withoutHoles)
  .sort((a, b) => a.properties.name.localeCompare(b.properties.name, "en"));

await writeCountries(countries, "result");
console.log(`Wrote ${countries.length} countries`);
