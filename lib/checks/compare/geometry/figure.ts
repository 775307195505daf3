import type { Shape } from "../model.ts";
import type { Geometry, Part } from "./geometry.ts";

const MAX_POINTS_DRAWN = 400;
const MAX_PATHS_DRAWN = 40;
/** A shapefile's "no measure" is anything below this. */
const NO_MEASURE = -1e38;

/** Each point is x, y, z, m, and 1 in the middle of an arc; 0 for what it lacks. */
export type Path = number[][];

/** A point, a line, or an area with its outer ring first. */
export interface Piece {
  kind: "point" | "line" | "area";
  paths: Path[];
}

/** A geometry without what only its format decides, such as MULTI around one part. An empty one has no pieces. */
export interface Figure {
  pieces: Piece[];
  hasZ: boolean;
  hasM: boolean;
  srid?: number;
}

export function figureOf(geometry: Geometry): Figure {
  const { axes, srid } = geometry;
  const hasZ = axes.includes("Z");
  let hasM = false;
  const pathOf = ({ type, points, parts }: Part): Path => {
    if (parts.length > 0) return parts.flatMap(pathOf);
    return points.map((point, at) => {
      const measure = axes.includes("M") ? (point.at(-1) as number) : Number.NaN;
      hasM ||= measure > NO_MEASURE;
      const [x, y, z] = point as [number, number, number];
      return [x, y, hasZ ? z : 0, measure > NO_MEASURE ? measure : 0, type === "CIRCULARSTRING" ? at % 2 : 0];
    });
  };
  const piecesOf = (part: Part): Piece[] => {
    if (/^(POLYGON|CURVEPOLYGON|TRIANGLE)$/.test(part.type)) return [{ kind: "area", paths: part.parts.map(pathOf) }];
    if (part.type === "POINT") return [{ kind: "point", paths: [pathOf(part)] }];
    return /^(LINESTRING|CIRCULARSTRING|COMPOUNDCURVE)$/.test(part.type)
      ? [{ kind: "line", paths: [pathOf(part)] }]
      : part.parts.flatMap(piecesOf);
  };
  const pieces = piecesOf(geometry)
    .map(({ kind, paths }) => ({ kind, paths: paths.filter((path) => path.length > 0) }))
    .filter(({ paths }) => paths.length > 0);
  return { pieces, hasZ, hasM, srid };
}

/** The lowest value on an axis. Shapes within a tolerance of each other have it within that tolerance. */
export function lowest(paths: Path[], axis: number): number {
  let low = Number.POSITIVE_INFINITY;
  for (const path of paths) for (const point of path) low = Math.min(low, point[axis] as number);
  return low;
}

/** Thinned out for a drawing. */
export function shapeOf({ pieces }: Figure): Shape | undefined {
  const paths = pieces.flatMap((piece) => piece.paths).slice(0, MAX_PATHS_DRAWN);
  if (paths.length === 0) return undefined;
  const step = Math.ceil(paths.reduce((count, path) => count + path.length, 0) / MAX_POINTS_DRAWN);
  const thinned = (path: Path): [number, number][] => {
    const stride = Math.max(1, Math.min(step, Math.floor(path.length / 4)));
    return path
      .filter((_, at) => at % stride === 0 || at === path.length - 1)
      .map(([x, y]) => [x, y] as [number, number])
      .filter((point) => point.every(Number.isFinite));
  };
  return { paths: paths.map(thinned), filled: pieces.every(({ kind }) => kind === "area") };
}
