export type Position = number[];

/** As in GeoJSON. A position is x and y, then z and m where the geometry has them. */
export type Geometry =
  | { type: "Point"; coordinates: Position }
  | { type: "LineString" | "MultiPoint"; coordinates: Position[] }
  | { type: "Polygon" | "MultiLineString"; coordinates: Position[][] }
  | { type: "MultiPolygon"; coordinates: Position[][][] }
  | { type: "GeometryCollection"; geometries: Geometry[] };

export interface Dimensions {
  z: boolean;
  m: boolean;
}

const TYPES = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"];

let buffer = Buffer.allocUnsafe(1 << 16);

/** ISO WKB in upper-case hexadecimal. */
export function wkbOf(geometry: Geometry, { z, m }: Dimensions = { z: hasZ(geometry), m: false }): string {
  const size = 2 + Number(z) + Number(m);
  let at = 0;
  const reserve = (bytes: number): void => {
    if (at + bytes > buffer.length) buffer = Buffer.concat([buffer], 2 * buffer.length);
  };
  const list = <T>(items: T[], write: (item: T) => void): void => {
    reserve(4);
    at = buffer.writeUInt32LE(items.length, at);
    for (const item of items) write(item);
  };
  const position = (numbers: Position): void => {
    reserve(8 * size);
    // An empty point is written as NaN.
    for (let axis = 0; axis < size; axis++) at = buffer.writeDoubleLE(numbers[axis] ?? (numbers.length ? 0 : NaN), at);
  };
  const write = (part: Geometry): void => {
    reserve(5);
    at = buffer.writeUInt8(1, at);
    at = buffer.writeUInt32LE(TYPES.indexOf(part.type) + 1 + (z ? 1000 : 0) + (m ? 2000 : 0), at);
    if (part.type === "Point") position(part.coordinates);
    else if (part.type === "LineString") list(part.coordinates, position);
    else if (part.type === "Polygon") list(part.coordinates, (ring) => list(ring, position));
    else if (part.type === "GeometryCollection") list(part.geometries, write);
    else {
      const type = part.type.slice("Multi".length);
      list<unknown>(part.coordinates, (coordinates) => write({ type, coordinates } as Geometry));
    }
  };
  write(geometry);
  return buffer.toString("hex", 0, at).toUpperCase();
}

function hasZ(geometry: Geometry): boolean {
  const within = (items: unknown[]): boolean =>
    typeof items[0] === "number" ? items.length > 2 : items.some((item) => within(item as unknown[]));
  return geometry.type === "GeometryCollection" ? geometry.geometries.some(hasZ) : within(geometry.coordinates);
}
