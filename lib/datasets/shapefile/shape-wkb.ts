import { type Geometry, type Position, wkbOf } from "../geometry/write-wkb.ts";
import { MULTIPATCH, MULTIPOINT, POINT, POLYLINE } from "./geometry.ts";
import { patchPolygons, polygonsOf } from "./rings.ts";
import type { Shape } from "./shapes.ts";

/** The specification's "no data". */
const LEAST_MEASURE = -1e38;

export function shapeWkb({ view, at, length, geometry: name }: Shape): string | null {
  if (name === "fme_undefined") return null;
  const type = view.getInt32(at, true);
  const kind = type === MULTIPATCH ? type : type % 10;
  const integer = (offset: number): number => view.getUint32(at + offset, true);
  const double = (offset: number): number => view.getFloat64(at + offset, true);

  const hasParts = kind !== POINT && kind !== MULTIPOINT;
  const partCount = hasParts ? integer(36) : 0;
  const count = kind === POINT ? 1 : integer(hasParts ? 40 : 36);
  const start = kind === POINT ? 4 : hasParts ? 44 + partCount * (kind === MULTIPATCH ? 8 : 4) : 40;
  const points: Position[] = [];
  for (let point = 0; point < count; point++) points.push([double(start + 16 * point), double(start + 16 * point + 8)]);

  // Z and then M follow as lists of their own, each after its range.
  let next = start + 16 * count;
  const addAxis = (isWanted: (value: number) => boolean): boolean => {
    const first = next + (kind === POINT ? 0 : 16);
    next = first + 8 * count;
    if (next > length || !points.some((_, index) => isWanted(double(first + 8 * index)))) return false;
    for (const [index, point] of points.entries()) point.push(double(first + 8 * index));
    return true;
  };
  const z = (Math.floor(type / 10) === 1 || kind === MULTIPATCH) && addAxis(() => true);
  const m = type > 10 && addAxis((value) => value > LEAST_MEASURE);

  const parts: Position[][] = [];
  for (let part = 0; part < partCount; part++) {
    parts.push(points.slice(integer(44 + 4 * part), part + 1 < partCount ? integer(48 + 4 * part) : count));
  }
  const geometry = (): Geometry => {
    if (kind === POINT) return { type: "Point", coordinates: points[0] as Position };
    if (kind === MULTIPOINT) return { type: "MultiPoint", coordinates: points };
    if (name === "fme_line") return { type: "LineString", coordinates: points };
    if (name === "fme_polygon") return { type: "Polygon", coordinates: parts };
    if (kind === POLYLINE) return { type: "MultiLineString", coordinates: parts };
    if (kind === MULTIPATCH) {
      const partTypes = parts.map((_, part) => integer(44 + 4 * (partCount + part)));
      return { type: "MultiPolygon", coordinates: patchPolygons(parts, partTypes) };
    }
    const polygons = polygonsOf(parts, name === "fme_donut");
    return name === "fme_donut"
      ? { type: "Polygon", coordinates: polygons.flat() }
      : { type: "MultiPolygon", coordinates: polygons };
  };
  return wkbOf(geometry(), { z, m });
}
