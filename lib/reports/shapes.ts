import type { FieldDifference, Shape } from "../checks/compare/model.ts";

export type Point = [x: number, y: number];
export type Shapes = NonNullable<FieldDifference["shapes"]>;
export type Side = keyof Shapes;

export const SIDES = ["expected", "observed"] as const;

export interface Placed extends Shape {
  /** The vertices that the other shape lacks. They show a difference too small for its outline to. */
  own: Point[];
}

/** Both shapes at one scale, centred in a box whose y runs down. */
export function placed(shapes: Shapes, width: number, height: number): Record<Side, Placed> {
  const isReal = (point: Point): boolean => point.every(Number.isFinite);
  const pathsOf = (side: Side): Point[][] =>
    (shapes[side]?.paths ?? []).map((path) => path.filter(isReal)).filter((path) => path.length > 0);
  const all = SIDES.flatMap((side) => pathsOf(side).flat());
  const [x, y] = [spanOf(all.map(([x]) => x)), spanOf(all.map(([, y]) => y))];
  const fitting = Math.min(width / x.length, height / y.length);
  const scale = Number.isFinite(fitting) ? fitting : 0;
  const place = (point: Point): Point => [
    width / 2 + (point[0] - x.middle) * scale,
    height / 2 - (point[1] - y.middle) * scale,
  ];
  const placedSide = (side: Side, other: Side): Placed => {
    const [paths, theirs] = [pathsOf(side), new Set(pathsOf(other).flat().map(String))];
    const own = paths.flat().filter((point) => !theirs.has(String(point)));
    return { paths: paths.map((path) => path.map(place)), filled: shapes[side]?.filled ?? false, own: own.map(place) };
  };
  return { expected: placedSide("expected", "observed"), observed: placedSide("observed", "expected") };
}

function spanOf(values: number[]): { middle: number; length: number } {
  const low = values.reduce((least, value) => Math.min(least, value), Number.POSITIVE_INFINITY);
  const high = values.reduce((most, value) => Math.max(most, value), Number.NEGATIVE_INFINITY);
  return { middle: low / 2 + high / 2, length: high - low };
}
