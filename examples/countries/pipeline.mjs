import { liesWithin, readCountries, writeCountries } from "./steps.mjs";

const AROUND_AFRICA = { west: -20, south: -36, east: 52, north: 38 };

const world = readCountries();
console.log(`Read ${world.length} countries`);

const countries = world
  .filter((country) => liesWithin(country, AROUND_AFRICA))
  .sort((a, b) => a.properties.name.localeCompare(b.properties.name, "en"));

await writeCountries(countries, "result");
console.log(`Wrote ${countries.length} countries`);
