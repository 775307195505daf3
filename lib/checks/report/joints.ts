import { textOf } from "./lines.ts";
import type { Section } from "./sections.ts";

const MAX_ROUNDS = 20;

/**
 * Two sections of one key look like one, where a page happens to begin between them. So a section is cut at a joint
 * if the other side has what comes before it as a section: at the same place, or else left over.
 */
export function cutAtJoints(expected: Section[], observed: Section[]): [Section[], Section[]] {
  let [a, b] = [expected, observed];
  if ((a.length < 2 && b.length < 2) || [...a, ...b].every(({ joints }) => joints.length === 0)) return [a, b];
  [a, b] = cutInStep(a, b);
  for (let round = 0, count = 0; round < MAX_ROUNDS && a.length + b.length > count; round++) {
    count = a.length + b.length;
    a = cutLike(a, b);
    b = cutLike(b, a);
  }
  return [a, b];
}

/** Goes through both sides for as long as they agree. */
function cutInStep(expected: Section[], observed: Section[]): [Section[], Section[]] {
  const [a, b] = [expected.toReversed(), observed.toReversed()];
  const done: [Section[], Section[]] = [[], []];
  const sizeOf = (side: Section[]): number => side.at(-1)?.lines.length ?? 0;
  while (a.length > 0 && b.length > 0) {
    const [shorter, longer] = sizeOf(a) < sizeOf(b) ? [a, b] : [b, a];
    const [whole, { lines }] = [longer.at(-1) as Section, shorter.at(-1) as Section];
    if (textOf(whole.lines.slice(0, lines.length)) !== textOf(lines)) break;
    if (whole.lines.length > lines.length) {
      const index = whole.joints.findIndex(({ at }) => at === lines.length);
      if (index < 0) break;
      longer.splice(-1, 1, ...cut(whole, index).reverse());
    }
    done[0].push(a.pop() as Section);
    done[1].push(b.pop() as Section);
  }
  return [done[0].concat(a.reverse()), done[1].concat(b.reverse())];
}

function cutLike(sections: Section[], others: Section[]): Section[] {
  const leftOver = new Map<string, number>();
  const count = ({ lines }: Section, change: number): void => {
    const text = textOf(lines);
    leftOver.set(text, (leftOver.get(text) ?? 0) + change);
  };
  for (const section of others) count(section, 1);
  for (const section of sections) count(section, -1);
  const lengths = new Set(others.map(({ lines }) => lines.length));
  const isWanted = ({ lines }: Section, at: number): boolean =>
    lengths.has(at) && (leftOver.get(textOf(lines.slice(0, at))) ?? 0) > 0;

  return sections.flatMap((section) => {
    const parts: Section[] = [];
    for (let rest = section; ; ) {
      const index = rest.joints.findIndex(({ at }) => isWanted(rest, at));
      if (index < 0) return [...parts, rest];
      const [first, second] = cut(rest, index);
      count(rest, 1);
      count(first, -1);
      count(second, -1);
      parts.push(first);
      rest = second;
    }
  });
}

function cut(section: Section, index: number): [Section, Section] {
  const { lines, joints } = section;
  const { at, dropped } = joints[index] as Section["joints"][number];
  const after = [...dropped, ...lines.slice(at)];
  const later = joints.slice(index + 1).map((joint) => ({ ...joint, at: joint.at - at + dropped.length }));
  return [
    { ...section, lines: lines.slice(0, at), joints: joints.slice(0, index) },
    { ...section, line: after[0]?.line ?? section.line, lines: after, joints: later },
  ];
}
