import type { Extent, FmeGeometry } from "../dataset.ts";
import { emptyExtent, widen, widenByArc } from "./extent.ts";

const MAX_DEPTH = 32;
const POINT = 1;
const LINE = 2;
const POLYGON = 3;
const ARCS = 8;
const COMPOUND_CURVE = 9;
const CURVE_POLYGON = 10;
const TRIANGLE = 17;
/** MULTILINESTRING, MULTIPOLYGON, MULTICURVE and MULTISURFACE. */
const MULTI_LINE_OR_AREA = [5, 6, 11, 12];
const OF_GEOMETRIES = [4, 7, 15, 16, COMPOUND_CURVE, CURVE_POLYGON, ...MULTI_LINE_OR_AREA];

/** FME's name for ISO WKB in hexadecimal, with `extent` widened to hold it. Undefined where it cannot be read. */
export function inspectWkb(wkb: string, extent: Extent = emptyExtent()): FmeGeometry | undefined {
  const bytes = Buffer.from(wkb, "hex");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;

  const geometry = (depth: number): FmeGeometry => {
    const little = view.getUint8(at++) === 1;
    const integer = (): number => {
      at += 4;
      return view.getUint32(at - 4, little);
    };
    const code = integer();
    const type = code % 1000;
    const size = [16, 24, 24, 32][Math.floor(code / 1000)];
    if (size === undefined || depth > MAX_DEPTH) throw new RangeError();
    const xy = (back: number): [number, number] => [
      view.getFloat64(at - back * size, little),
      view.getFloat64(at - back * size + 8, little),
    ];
    const points = (count: number): void => {
      for (let index = 0; index < count; index++, at += size) {
        widen(extent, view.getFloat64(at, little), view.getFloat64(at + 8, little));
        if (type === ARCS && index > 0 && index % 2 === 0) widenByArc(extent, xy(2), xy(1), xy(0));
      }
    };
    if (type === POINT || type === LINE || type === ARCS) {
      points(type === POINT ? 1 : integer());
      return type === POINT ? "fme_point" : "fme_line";
    }
    const isOfRings = type === POLYGON || type === TRIANGLE;
    if (!isOfRings && !OF_GEOMETRIES.includes(type)) throw new RangeError();
    const parts = integer();
    for (let part = 0; part < parts; part++) isOfRings ? points(integer()) : geometry(depth + 1);
    if (isOfRings || type === CURVE_POLYGON) return parts > 1 ? "fme_donut" : "fme_polygon";
    return type === COMPOUND_CURVE ? "fme_line" : "fme_aggregate";
  };

  try {
    const kind = geometry(0);
    return at === bytes.length ? (extent[0] > extent[2] ? "fme_undefined" : kind) : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The only line or polygon of a MULTI geometry; any other as it is. */
export function withoutPromotion(wkb: string): string {
  const head = Buffer.from(wkb.slice(0, 18), "hex");
  const integer = (at: number): number => (head[0] === 1 ? head.readUInt32LE(at) : head.readUInt32BE(at));
  return head.length === 9 && MULTI_LINE_OR_AREA.includes(integer(1) % 1000) && integer(5) === 1 ? wkb.slice(18) : wkb;
}
