import { CopybookError } from "./copybook-error.ts";
import type { Entry } from "./entry.ts";
import { MAX_RECORD_BYTES } from "./framing.ts";
import { type Inherited, type Storage, storageOf } from "./storage.ts";

/** What differs between compilers. */
export interface Compiler {
  pointerBytes: number;
  /** The boundary of a SYNC binary item of 8 bytes. */
  longBoundary: number;
}

export const IBM_COBOL: Compiler = { pointerBytes: 4, longBoundary: 4 };
export const GNUCOBOL: Compiler = { pointerBytes: 8, longBoundary: 8 };

/** An entry with its place in a record whose tables are all full. */
export interface Item {
  entry: Entry;
  /** From 0, and in the first entry of any table. */
  offset: number;
  /** Of one entry, where it is a table. */
  size: number;
  /** Absent for a group. */
  storage?: Storage;
  /** What lies below it, in order. The items of one area redefine each other. */
  areas: Item[][];
}

export const endOf = ({ entry, offset, size }: Item): number => offset + size * (entry.occurs?.max ?? 1);

export function layOut(record: Entry, compiler = IBM_COBOL): Item {
  return place(record, 0, {}, compiler).item;
}

const inheriting = (entry: Entry, above: Inherited): Inherited => ({
  usage: entry.usage ?? above.usage,
  sign: entry.sign ?? above.sign,
  isSynchronized: entry.isSynchronized ?? above.isSynchronized,
});

const roundedUp = (size: number, boundary: number): number => Math.ceil(size / boundary) * boundary;

/** Slack bytes go before the first elementary item, and so before the groups that start with it. */
function boundaryOf(entry: Entry, above: Inherited, compiler: Compiler): number {
  const inherited = inheriting(entry, above);
  const [first] = entry.children;
  if (first) return boundaryOf(first, inherited, compiler);
  const { kind, size } = storageOf(entry, inherited, compiler.pointerBytes);
  if (!inherited.isSynchronized || !["binary", "float", "pointer"].includes(kind)) return 1;
  return kind === "binary" && size >= 8 ? compiler.longBoundary : size;
}

/** `widest` is the largest boundary within the item. */
function place(entry: Entry, offset: number, above: Inherited, compiler: Compiler): { item: Item; widest: number } {
  const inherited = inheriting(entry, above);
  const item: Item = { entry, offset, size: 0, areas: [] };
  let widest = boundaryOf(entry, above, compiler);
  if (entry.children.length === 0) {
    item.storage = storageOf(entry, inherited, compiler.pointerBytes);
    item.size = item.storage.size;
  } else if (entry.picture || entry.isJustified || entry.isBlankWhenZero) {
    throw new CopybookError(entry, `${entry.name ?? "FILLER"} is described as a field, but has items below it`);
  }
  for (const child of entry.children) {
    const boundary = boundaryOf(child, inherited, compiler);
    const area = child.redefines === undefined ? [] : redefinedArea(child, item.areas.at(-1), boundary);
    const placed = place(child, area[0]?.offset ?? roundedUp(offset + item.size, boundary), inherited, compiler);
    if (area.push(placed.item) === 1) item.areas.push(area);
    item.size = Math.max(item.size, endOf(placed.item) - offset);
    widest = Math.max(widest, placed.widest);
  }
  if (entry.occurs) item.size = roundedUp(item.size, widest);
  if (endOf(item) > MAX_RECORD_BYTES) {
    throw new CopybookError(entry, `the record grows beyond the limit of ${MAX_RECORD_BYTES} bytes`);
  }
  return { item, widest };
}

function redefinedArea(entry: Entry, area: Item[] | undefined, boundary: number): Item[] {
  const redefined = area?.find((item) => item.entry.name === entry.redefines);
  if (!area || !redefined) {
    throw new CopybookError(entry, `REDEFINES names ${entry.redefines}, which is not the item before it at its level`);
  }
  if (redefined.offset % boundary !== 0) {
    throw new CopybookError(entry, `SYNC needs a boundary of ${boundary} bytes, on which ${entry.redefines} is not`);
  }
  return area;
}

/** The way to each item of a record, from the record down to the item. */
export function* trailsOf(item: Item, above: Item[] = []): Generator<Item[]> {
  const trail = [...above, item];
  yield trail;
  for (const child of item.areas.flat()) yield* trailsOf(child, trail);
}

/** Whether a name, after any of its qualifiers in their order, means the last of these entries. */
export function isNamedBy(trail: Entry[], path: string[]): boolean {
  if (trail.at(-1)?.name !== path.at(-1)) return false;
  let found = 0;
  for (const { name } of trail.slice(0, -1)) if (found < path.length - 1 && name === path[found]) found++;
  return found === path.length - 1;
}
