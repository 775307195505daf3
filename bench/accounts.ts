import { createWriteStream, existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { CACHE } from "./sides.ts";

/** Raise it with any change to the records, so that cached files are made again. */
const VERSION = 1;
const BATCH_ROWS = 10_000;
const STATUSES = ["OPEN", "CLOSED", "FROZEN"];
const CITIES = ["Lyon", "Leeds", "Québec", "Porto", "Malmö", "Austin", "Nantes", "Graz"];

/**
 * The path of a CSV of id, name, city, status, balance, rate, opened and branch. In each 10,000 records, "after" has
 * ten other balances than "before", lacks one record and adds one.
 */
export async function accounts(rows: number, version: "before" | "after" = "before"): Promise<string> {
  const file = path.join(CACHE, "data", `accounts-${VERSION}-${rows}-${version}.csv`);
  if (existsSync(file)) return file;
  await mkdir(path.dirname(file), { recursive: true });
  const partial = `${file}.${process.pid}`;
  await pipeline(batches(rows, version === "after"), createWriteStream(partial));
  await rename(partial, file);
  return file;
}

/** The path of a copy of this file with its records in another order. */
export async function shuffled(file: string): Promise<string> {
  const copy = file.replace(/\.csv$/, "-shuffled.csv");
  if (existsSync(copy)) return copy;
  const below = seeded(6);
  const [header, ...records] = (await readFile(file, "utf8")).trimEnd().split("\n");
  const drawn = records.map((line) => ({ line, lot: below(2 ** 32) })).sort((one, other) => one.lot - other.lot);
  const partial = `${copy}.${process.pid}`;
  await writeFile(partial, `${header}\n${drawn.map(({ line }) => line).join("\n")}\n`);
  await rename(partial, copy);
  return copy;
}

function* batches(rows: number, isAfter: boolean): Generator<string> {
  const below = seeded(20_240_229);
  const twoDigits = (value: number): string => String(value).padStart(2, "0");
  let batch = "id,name,city,status,balance,rate,opened,branch\n";
  for (let row = 1; row <= rows; row++) {
    const id = isAfter && row % 10_000 === 1 ? rows + row : row;
    const cents = below(1_000_000) + (isAfter && row % 1000 === 0 ? 1 : 0);
    const name = `Customer ${below(2 ** 30).toString(36)}`;
    const balance = `${Math.floor(cents / 100)}.${twoDigits(cents % 100)}`;
    const opened = `${1990 + below(35)}-${twoDigits(1 + below(12))}-${twoDigits(1 + below(28))}`;
    const [city, status] = [CITIES[below(CITIES.length)], STATUSES[below(STATUSES.length)]];
    batch += `${id},${name},${city},${status},${balance},0.0${100 + below(900)},${opened},B${100 + below(900)}\n`;
    if (row % BATCH_ROWS === 0) {
      yield batch;
      batch = "";
    }
  }
  yield batch;
}

/** Xorshift. */
export function seeded(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}
