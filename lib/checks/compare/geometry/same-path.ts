import type { Path } from "./figure.ts";

// Coordinates here are in tolerances: two points are near where they are no more than 1 apart.

const MAX_STARTS = 16;

type Point = number[];

const squaredDistance = (a: Point, b: Point): number =>
  a.reduce((sum, value, axis) => sum + (value - (b[axis] as number)) ** 2, 0);
const isNear = (a: Point | undefined, b: Point | undefined): boolean => squaredDistance(a as Point, b as Point) <= 1;
const between = (from: Point, to: Point, share: number): Point =>
  from.map((value, axis) => value + share * ((to[axis] as number) - value));

/** In either direction, and for closed paths from any start. */
export function isSamePath(a: Path, b: Path): boolean {
  const [one, other] = [a, b].map((path) => (path.length === 1 ? [...path, ...path] : path)) as [Path, Path];
  const directions = [other, other.toReversed()];
  if (directions.some((path) => keepsPace(one, path))) return true;
  if (!isClosed(one) || !isClosed(other)) return false;
  return directions.some((ring) => startsNear(one[0] as Point, ring).some((start) => keepsPace(one, start())));
}

const isClosed = (path: Path): boolean => squaredDistance(path[0] as Point, path.at(-1) as Point) === 0;

/** The ring, begun at each of the places that are nearest to a point. */
function startsNear(point: Point, ring: Path): (() => Path)[] {
  const places = ring.slice(1).flatMap((to, at) => {
    const span = nearSpan(point, ring[at] as Point, to);
    return span ? [{ at, start: between(ring[at] as Point, to, span.nearest) }] : [];
  });
  places.sort((a, b) => squaredDistance(point, a.start) - squaredDistance(point, b.start));
  return places.slice(0, MAX_STARTS).map(({ at, start }) => () => [
    start,
    ...ring.slice(at + 1),
    ...ring.slice(1, at + 1),
    start,
  ]);
}

/** The part of a segment that is near a point, in shares of its length. */
function nearSpan(point: Point, from: Point, to: Point): Record<"low" | "high" | "nearest", number> | undefined {
  const squaredLength = squaredDistance(from, to);
  if (squaredLength === 0) return isNear(point, from) ? { low: 0, high: 1, nearest: 0 } : undefined;
  const along = from.reduce(
    (sum, value, axis) => sum + ((point[axis] as number) - value) * ((to[axis] as number) - value),
    0,
  );
  const foot = along / squaredLength;
  const reach = Math.sqrt((1 - squaredDistance(point, between(from, to, foot))) / squaredLength);
  const [low, high] = [Math.max(0, foot - reach), Math.min(1, foot + reach)];
  return low <= high ? { low, high, nearest: Math.min(high, Math.max(low, foot)) } : undefined;
}

/**
 * Whether two walkers can go from start to end, one on each path, and stay near without turning back: the Fréchet
 * distance. It tells apart paths that join the same points in another order. Only reachable pairs of segments are seen.
 */
function keepsPace(a: Path, b: Path): boolean {
  if (!isNear(a[0], b[0]) || !isNear(a.at(-1), b.at(-1))) return false;
  const earliest = (point: Point, path: Path, segment: number, from: number): number | undefined => {
    const span = nearSpan(point, path[segment] as Point, path[segment + 1] as Point);
    return span && from <= span.high ? Math.max(from, span.low) : undefined;
  };
  // With one walker at the vertex i of a: the segments of b where the other can be, and how early on each.
  let onB = new Map([[0, 0]]);
  for (let i = 0; i < a.length - 1 && onB.size > 0; i++) {
    const next = new Map<number, number>();
    let j = 0;
    for (const first of onB.keys()) {
      let onA: number | undefined;
      for (j = Math.max(j, first); j < b.length - 1 && (onB.has(j) || onA !== undefined); j++) {
        if (i === a.length - 2 && j === b.length - 2) return true;
        const reached = earliest(a[i + 1] as Point, b, j, onA === undefined ? (onB.get(j) as number) : 0);
        if (reached !== undefined) next.set(j, reached);
        onA = earliest(b[j + 1] as Point, a, i, onB.has(j) ? 0 : (onA as number));
      }
    }
    onB = next;
  }
  return false;
}
