import type { Part } from "../checks/contents.ts";
import type { Value } from "../datasets/value.ts";
import { foldName } from "../files/paths.ts";

/** After this many records, only the likeliest columns are followed, at 8 bytes a record each. */
const SAMPLE_ROWS = 10_000;
const MAX_FOLLOWED = 3;

/** A writer numbers these by itself, so one inserted record shifts all that follow. */
const SERIAL = /^(fid|ogc_fid|objectid|oid|rowid|pk_uid)$/i;
const IDENTIFYING = [/^(id|key|uuid|guid)$/i, /(^|[\W_])(id|key|code|no|num|number|ref)([\W_]|$)/i, /[a-z]I[Dd]$/];

interface Candidate {
  name: string;
  column: number;
  hashes: Float64Array;
  hasFraction: boolean;
}

/** The likeliest of the columns that are unique and never null or empty. */
export async function keyOf(parts: AsyncIterable<Part>): Promise<string | undefined> {
  let candidates: Candidate[] = [];
  let count = 0;
  const narrow = (): void => {
    candidates = candidates.filter(({ hashes }) => areDistinct(hashes.subarray(0, count)));
    candidates = candidates.sort((one, other) => rankOf(one) - rankOf(other)).slice(0, MAX_FOLLOWED);
  };
  for await (const part of parts) {
    if ("heading" in part) candidates = candidatesOf(part.heading.attributes.map(({ name }) => name));
    for (const row of "records" in part ? part.records.rows : []) {
      candidates = candidates.filter((candidate) => add(candidate, count, row[candidate.column]));
      if (++count === SAMPLE_ROWS) narrow();
    }
    if (candidates.length === 0) return undefined;
  }
  narrow();
  return candidates[0]?.name;
}

/** `key` is a list, so it cannot name a column with a comma or with spaces at its ends. */
function candidatesOf(names: string[]): Candidate[] {
  const folded = names.map(foldName);
  return names
    .map((name, column) => ({ name, column, hashes: new Float64Array(64), hasFraction: false }))
    .filter(({ name }) => !/^$|^\s|\s$|[,\p{C}]/u.test(name))
    .filter(
      ({ name, column }) => folded.indexOf(foldName(name)) === column && !folded.includes(foldName(name), column + 1),
    );
}

function add(candidate: Candidate, row: number, value: Value | undefined): boolean {
  if (!value?.trim()) return false;
  if (row === candidate.hashes.length) {
    const longer = new Float64Array(row * 2);
    longer.set(candidate.hashes);
    candidate.hashes = longer;
  }
  candidate.hashes[row] = hashOf(value);
  candidate.hasFraction ||= /^-?\d*[.,]\d+$/.test(value);
  return true;
}

function rankOf({ name, hasFraction }: Candidate): number {
  if (hasFraction) return IDENTIFYING.length + 2;
  if (SERIAL.test(name)) return IDENTIFYING.length + 1;
  const fitting = IDENTIFYING.findIndex((pattern) => pattern.test(name));
  return fitting < 0 ? IDENTIFYING.length : fitting;
}

function areDistinct(hashes: Float64Array): boolean {
  return hashes.sort().every((hash, index) => hash !== hashes[index - 1]);
}

/** 53 bits. A collision only passes over a column that would have done. */
function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ text.charCodeAt(index), 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
