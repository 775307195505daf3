import type { FmeGeometry } from "../dataset.ts";

const NULL_SHAPE = 0;
export const MULTIPATCH = 31;
/** The last digit of a shape type is its kind; 10 more is the same with Z, and 20 more with M. */
export const POINT = 1;
export const POLYLINE = 3;
export const MULTIPOINT = 8;
const POINT_BYTES = 16;

export const SHAPE_TYPES = [NULL_SHAPE, 1, 3, 5, 8, 11, 13, 15, 18, 21, 23, 25, 28, MULTIPATCH];

/** FME's name for the shape whose content is at `at`, or undefined where the content makes no sense. */
export function geometryOf(view: DataView, at: number, length: number, fileType: number): FmeGeometry | undefined {
  if (length < 4) return undefined;
  const type = view.getInt32(at, true);
  if (type === NULL_SHAPE) return "fme_undefined";
  if (type !== fileType) return undefined;
  const kind = type === MULTIPATCH ? type : type % 10;
  if (kind === POINT) return length >= 4 + POINT_BYTES ? "fme_point" : undefined;

  if (length < 40) return undefined;
  const parts = view.getUint32(at + 36, true);
  if (kind === MULTIPOINT && length < 40 + parts * POINT_BYTES) return undefined;
  if (parts === 0) return "fme_undefined";
  if (kind === MULTIPOINT) return "fme_aggregate";

  if (length < 44) return undefined;
  const points = view.getUint32(at + 40, true);
  if (length < 44 + parts * (kind === MULTIPATCH ? 8 : 4) + points * POINT_BYTES) return undefined;
  if (points === 0) return "fme_undefined";
  if (kind === MULTIPATCH) return "fme_aggregate";
  if (parts === 1) return kind === POLYLINE ? "fme_line" : "fme_polygon";

  const rings: Ring[] = [];
  for (let part = 0; part < parts; part++) {
    const first = view.getUint32(at + 44 + part * 4, true);
    const end = part + 1 < parts ? view.getUint32(at + 48 + part * 4, true) : points;
    if (first >= end || end > points) return undefined;
    if (kind !== POLYLINE) rings.push(ringOf(view, at + 44 + parts * 4 + first * POINT_BYTES, end - first));
  }
  return kind !== POLYLINE && isDonut(rings) ? "fme_donut" : "fme_aggregate";
}

interface Ring {
  /** Twice the area, positive where the ring runs clockwise. */
  area: number;
  west: number;
  south: number;
  east: number;
  north: number;
}

function ringOf(view: DataView, at: number, points: number): Ring {
  // Measured from the first point, so that a small ring far from the origin keeps its sign.
  const x0 = view.getFloat64(at, true);
  const y0 = view.getFloat64(at + 8, true);
  const ring = { area: 0, west: x0, south: y0, east: x0, north: y0 };
  let lastX = x0;
  let lastY = y0;
  for (let point = 1; point < points; point++) {
    const x = view.getFloat64(at + point * POINT_BYTES, true);
    const y = view.getFloat64(at + point * POINT_BYTES + 8, true);
    ring.area += (x - x0) * (lastY - y0) - (lastX - x0) * (y - y0);
    ring.west = Math.min(ring.west, x);
    ring.east = Math.max(ring.east, x);
    ring.south = Math.min(ring.south, y);
    ring.north = Math.max(ring.north, y);
    lastX = x;
    lastY = y;
  }
  return ring;
}

/** Outer rings run clockwise. Some writers ignore that, so a hole must also lie within the largest ring's extent. */
function isDonut(rings: Ring[]): boolean {
  if (rings.filter((ring) => ring.area > 0).length > 1) return false;
  const outer = rings.reduce((largest, ring) => (Math.abs(ring.area) > Math.abs(largest.area) ? ring : largest));
  return rings.every(
    (ring) =>
      ring.west >= outer.west && ring.east <= outer.east && ring.south >= outer.south && ring.north <= outer.north,
  );
}
