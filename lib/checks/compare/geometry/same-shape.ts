import { match } from "../matching.ts";
import { type Figure, lowest, type Path, type Piece } from "./figure.ts";
import { isSamePath } from "./same-path.ts";

/** Of the largest coordinate on an axis: what arithmetic, or text with 15 digits, loses of a double. */
const ROUNDING = 1e-14;
const ARC_AXIS = 4;

export function isSameShape(observed: Figure, expected: Figure, tolerance: number): boolean {
  if (observed.pieces.length !== expected.pieces.length) return false;
  if (observed.pieces.length === 0) return true;
  if (observed.hasZ !== expected.hasZ || observed.hasM !== expected.hasM) return false;
  const largest = [0, 0, 0, 0, 0];
  for (const point of [...observed.pieces, ...expected.pieces].flatMap(({ paths }) => paths.flat())) {
    // An infinite coordinate must not widen the tolerance.
    if (!point.every(Number.isFinite))
      return JSON.stringify(observed.pieces, exact) === JSON.stringify(expected.pieces, exact);
    for (const [axis, value] of point.entries()) largest[axis] = Math.max(largest[axis] as number, Math.abs(value));
  }
  const units = largest.map((size, axis) => (axis === ARC_AXIS ? 0 : tolerance) + size * ROUNDING || 1);
  const inUnits = ({ kind, paths }: Piece): Piece => ({
    kind,
    paths: paths.map((path) => path.map((point) => point.map((value, axis) => value / (units[axis] as number)))),
  });
  return inAnyOrder(observed.pieces.map(inUnits), expected.pieces.map(inUnits), ({ paths }) => paths, isSamePiece);
}

const exact = (_: string, value: unknown): unknown => (typeof value === "number" ? String(value) : value);

function isSamePiece(a: Piece, b: Piece): boolean {
  return (
    a.kind === b.kind &&
    isSamePath(a.paths[0] as Path, b.paths[0] as Path) &&
    inAnyOrder(a.paths.slice(1), b.paths.slice(1), (hole) => [hole], isSamePath)
  );
}

function inAnyOrder<T>(a: T[], b: T[], pathsOf: (item: T) => Path[], isSame: (a: T, b: T) => boolean): boolean {
  if (a.length !== b.length) return false;
  if (a.length <= 1) return a.every((item) => isSame(item, b[0] as T));
  const items = [...a, ...b]
    .map((item, at) => ({ item, isObserved: at < a.length, x: lowest(pathsOf(item), 0), y: lowest(pathsOf(item), 1) }))
    .sort((one, other) => one.x - other.x || one.y - other.y);
  const { rest } = match(
    items,
    (one, other) => Math.abs(one.x - other.x) <= 1 && Math.abs(one.y - other.y) <= 1 && isSame(one.item, other.item),
  );
  return rest.length === 0;
}
