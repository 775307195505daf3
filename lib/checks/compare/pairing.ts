import type { Equality } from "./equality.ts";
import { match } from "./matching.ts";
import type { Unsettled } from "./unsettled.ts";

/** Of one group, held at a time. */
const MAX_HELD = 50_000;
/** Beyond this many possible pairs, the changed records of one key are paired in sorted order. */
const MAX_PAIRS_WEIGHED = 2500;
const PARTIAL = "Too many records are alike to try every pairing, so some of the differences may not be real";

/** With both sides it is a changed record. */
export interface Mismatch {
  observed?: Unsettled;
  expected?: Unsettled;
  /** The places in the plan of the fields that differ. */
  changed: number[];
}

export interface Pairing {
  equalities: Equality[];
  /** Records of one group are versions of each other: they have the same key or place. */
  hasIdentity: boolean;
  /** Without a tolerance or a geometry, no two of the records are equal. */
  isLoose: boolean;
  warnings: Set<string>;
}

export async function* mismatchesOf(batches: AsyncIterable<Unsettled[]>, pairing: Pairing): AsyncGenerator<Mismatch[]> {
  let held: Unsettled[] = [];
  for await (const batch of batches) {
    const found: Mismatch[][] = [];
    for (const record of batch) {
      if (held[0] && held[0].group !== record.group) {
        found.push(mismatchesAmong(unmatched(held, pairing), pairing));
        held = [];
      } else if (held.length >= MAX_HELD) {
        // The last ones may yet find a partner among those that follow.
        held = unmatched(held, pairing);
        const early = held.splice(0, Math.max(0, held.length - MAX_HELD / 2));
        if (early.length > 0 && pairing.isLoose) pairing.warnings.add(PARTIAL);
        found.push(mismatchesAmong(early, pairing));
      }
      held.push(record);
    }
    yield found.flat();
  }
  yield mismatchesAmong(unmatched(held, pairing), pairing);
}

function unmatched(group: Unsettled[], { equalities, warnings }: Pairing): Unsettled[] {
  const classes: Unsettled[][] = [];
  for (const record of group) {
    if (classes.at(-1)?.[0]?.likeness === record.likeness) classes.at(-1)?.push(record);
    else classes.push([record]);
  }
  return classes.flatMap((alike) => {
    if (alike.length === 1) return alike;
    const { rest, isPartial } = match(alike, (one, other) => equalities.every((isEqual) => isEqual(one, other)));
    if (isPartial) warnings.add(PARTIAL);
    return rest;
  });
}

/** Those that differ in the fewest fields are paired first. */
function mismatchesAmong(records: Unsettled[], { equalities, hasIdentity }: Pairing): Mismatch[] {
  const seen = hasIdentity ? records.filter(({ isObserved }) => isObserved) : [];
  const wanted = records.filter(({ isObserved }) => !isObserved);
  const weighsAll = seen.length * wanted.length <= MAX_PAIRS_WEIGHED;
  const possible = seen.flatMap((observed, at) =>
    (weighsAll ? wanted : wanted.slice(at, at + 1)).map((expected) => ({
      observed,
      expected,
      changed: [...equalities.keys()].filter((field) => !equalities[field]?.(observed, expected)),
    })),
  );
  const free = new Set(records);
  const mismatches: Mismatch[] = [];
  for (const pair of possible.sort((one, other) => one.changed.length - other.changed.length)) {
    if (!free.has(pair.observed) || !free.delete(pair.expected)) continue;
    free.delete(pair.observed);
    if (pair.changed.length > 0) mismatches.push(pair);
  }
  for (const record of free) mismatches.push({ [record.isObserved ? "observed" : "expected"]: record, changed: [] });
  return mismatches;
}
