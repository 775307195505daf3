import fc from "fast-check";
import { test } from "vitest";
import { compare, expectCompared, jsonl } from "./support.ts";

const record = fc.record({
  k: fc.constantFrom("a", "b", "c", "d", "e", "A", null),
  t: fc.constantFrom("x", "x", "x", "x", "X", "x ", "", null),
  n: fc.constantFrom(0, 1, 2, 3, null),
  m: fc.constantFrom(0, 1, 2),
});
const records = (more) =>
  fc.oneof(
    fc.array(record, { minLength: 1, ...more }),
    fc.uniqueArray(record, { minLength: 1, selector: ({ k }) => k }),
  );
const cases = fc.record({
  observed: records({ maxLength: 7 }),
  others: records({ maxLength: 3 }),
  shift: fc.constantFrom(0, 0, 1),
  how: fc.constantFrom(
    { key: "k" },
    { key: "k" },
    { key: "k,t" },
    { pair: "order" },
    { pair: "any" },
    { pair: "any", ignore: "k,t" },
  ),
  tolerance: fc.constantFrom(undefined, 1),
  isLenient: fc.boolean(),
});

/** Tries every pairing. */
function modelCounts(observed, expected, { how, tolerance = 0, isLenient }) {
  const text = (value) => (isLenient && value !== null ? value.trim().toLowerCase() : value);
  const isSameText = (names, one, other) => names.every((name) => text(one[name]) === text(other[name]));
  const isNear = (one, other) =>
    one === other || (one !== null && other !== null && Math.abs(one - other) <= tolerance);
  const isEqual = (one, other) =>
    isSameText(how.ignore ? [] : ["k", "t"], one, other) && isNear(one.n, other.n) && isNear(one.m, other.m);
  const most = (fits, [first, ...rest] = observed, free = expected) =>
    first
      ? Math.max(
          most(fits, rest, free),
          ...free.map((other, at) => (fits(first, other) ? 1 + most(fits, rest, free.toSpliced(at, 1)) : 0)),
        )
      : 0;
  const isPair = (one, other) => {
    if (how.key) return isSameText(how.key.split(","), one, other);
    return how.pair === "any" ? isEqual(one, other) : observed.indexOf(one) === expected.indexOf(other);
  };
  const [paired, equal] = [most(isPair), most((one, other) => isPair(one, other) && isEqual(one, other))];
  return { equal, changed: paired - equal, missing: expected.length - paired, extra: observed.length - paired };
}

const csv = (...rows) => ["k,t,n,m", ...rows.map(({ k, t, n, m }) => [k, t, n, m].join()), ""].join("\n");
const withoutEmptyText = (rows) => rows.map((row) => ({ ...row, t: row.t || null }));

test.for([
  ["jsonl", jsonl, (rows) => rows],
  ["csv", csv, withoutEmptyText],
])("counts in %s are those of a model that tries every pairing", { timeout: 180_000 }, async ([type, write, held]) => {
  const files = {};
  const checks = fc.sample(cases, { seed: 6, numRuns: 60 }).map((each, at) => {
    const { observed, others, shift, how, tolerance, isLenient } = each;
    const kept = observed.slice(at % 2).map((one) => ({ ...one, m: one.m + shift }));
    const expected = [...(at % 3 ? kept.toReversed() : kept), ...(at % 4 ? others.slice(0, 2) : [])];
    Object.assign(files, { [`o${at}.${type}`]: write(...observed), [`e${at}.${type}`]: write(...expected) });
    const counts = modelCounts(held(observed), held(expected), each);
    const status = counts.changed + counts.missing + counts.extra > 0 ? "failed" : "passed";
    const attributes = { ...how, tolerance, trim: isLenient, ignorecase: isLenient };
    return [compare(`o${at}.${type}`, `e${at}.${type}`, attributes), { status, counts }];
  });
  await expectCompared(files, checks);
});
