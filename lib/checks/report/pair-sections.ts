import type { Differ } from "./diff.ts";
import { cutAtJoints } from "./joints.ts";
import { textOf } from "./lines.ts";
import type { Section } from "./sections.ts";

export interface Pair {
  expected?: Section;
  observed?: Section;
}

/** Beyond this many possible pairs, sections that share a key are paired in order, not by likeness. */
const MAX_TRIED_PAIRS = 2500;

const contentOf = ({ key, lines }: Section): string => `${key}\0${textOf(lines)}`;
const keyOf = ({ key }: Section): string => key;

/** Each section is in exactly one pair. */
export function pairSections(expected: Section[], observed: Section[], keepsOrder: boolean, differ: Differ): Pair[] {
  const groups = groupsOf(expected, observed, ({ group }) => group).map((sides) => cutAtJoints(...sides));
  if (!keepsOrder) {
    return groups.flatMap(([a, b]) => ((a[0] ?? b[0])?.isKeyed ? inAnyOrder(a, b) : inOrder(a, b, differ)));
  }
  const all = (side: 0 | 1): Section[] => groups.flatMap((group) => group[side]).sort((a, b) => a.line - b.line);
  return inOrder(all(0), all(1), differ);
}

type Sides = [expected: Section[], observed: Section[]];

function groupsOf(expected: Section[], observed: Section[], nameOf: (section: Section) => string): Sides[] {
  const groups = new Map<string, Sides>();
  for (const [side, sections] of [expected, observed].entries()) {
    for (const section of sections) {
      const name = nameOf(section);
      const group = groups.get(name) ?? [[], []];
      groups.set(name, group);
      group[side]?.push(section);
    }
  }
  return [...groups.values()];
}

function inAnyOrder(expected: Section[], observed: Section[]): Pair[] {
  if (expected.length < 2 && observed.length < 2) return [{ expected: expected[0], observed: observed[0] }];
  const pairs = groupsOf(expected, observed, contentOf).flatMap(([a, b]) => sideBySide(a, b));
  const alone = (side: keyof Pair): Section[] =>
    pairs.flatMap((pair) => (pair.expected && pair.observed ? [] : (pair[side] ?? []))).sort((a, b) => a.line - b.line);
  return [
    ...pairs.filter((pair) => pair.expected && pair.observed),
    ...byLikeness(alone("expected"), alone("observed")),
  ];
}

/** Equal sections first, and between those, sections of the same key. No two pairs cross. */
function inOrder(expected: Section[], observed: Section[], differ: Differ, names = [contentOf, keyOf]): Pair[] {
  const [nameOf, ...looser] = names;
  if (!nameOf) return [...sideBySide(expected, []), ...sideBySide([], observed)];
  const parts: Pair[][] = [];
  let [x, y] = [0, 0];
  for (const [xStart, xEnd, yStart, yEnd] of differ.hunks(expected.map(nameOf), observed.map(nameOf))) {
    parts.push(sideBySide(expected.slice(x, xStart), observed.slice(y, yStart)));
    parts.push(inOrder(expected.slice(xStart, xEnd), observed.slice(yStart, yEnd), differ, looser));
    [x, y] = [xEnd, yEnd];
  }
  return [...parts.flat(), ...sideBySide(expected.slice(x), observed.slice(y))];
}

export function sideBySide<T>(expected: T[], observed: T[]): { expected?: T; observed?: T }[] {
  const length = Math.max(expected.length, observed.length);
  return Array.from({ length }, (_, index) => ({ expected: expected[index], observed: observed[index] }));
}

function byLikeness(expected: Section[], observed: Section[]): Pair[] {
  if (expected.length * observed.length > MAX_TRIED_PAIRS) return sideBySide(expected, observed);
  const candidates = expected.flatMap((a) => {
    const texts = new Set(a.lines.map(({ compared }) => compared));
    return observed.map((b) => ({ a, b, shared: b.lines.filter(({ compared }) => texts.has(compared)).length }));
  });
  const [unpairedA, unpairedB] = [new Set(expected), new Set(observed)];
  const pairs: Pair[] = [];
  for (const { a, b } of candidates.sort((first, second) => second.shared - first.shared)) {
    if (unpairedA.has(a) && unpairedB.delete(b) && unpairedA.delete(a)) pairs.push({ expected: a, observed: b });
  }
  return [...pairs, ...sideBySide([...unpairedA], [...unpairedB])];
}
