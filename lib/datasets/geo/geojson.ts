import { InputError, messageOf } from "../../errors.ts";
import type { Dataset, Reader, Value } from "../dataset.ts";
import type { Geometry } from "../geometry/write-wkb.ts";
import { type DatasetInput, stemOf } from "../input.ts";
import { onlyFile } from "../parts.ts";
import { GatheredLayer, type Property } from "./gathered-layers.ts";
import { JsonSplitter, writtenMembers } from "./json-splitter.ts";
import { beginsWith, textPieces } from "./text-pieces.ts";

/** How many lists stand around a position. */
const NESTING = new Map([
  ["Point", 0],
  ["MultiPoint", 1],
  ["LineString", 1],
  ["MultiLineString", 2],
  ["Polygon", 2],
  ["MultiPolygon", 3],
]);

interface Member {
  type?: string;
  name?: unknown;
  crs?: { properties?: { name?: string; code?: number } } | null;
  features?: unknown;
  geometry?: Member | null;
  geometries?: unknown;
  coordinates?: unknown;
}

export const geojsonReader: Reader = {
  recognizes: async (input) =>
    input.kind === "file" && /\.json$/i.test(input.path) && beginsWith(input.path, /^\s*\{[\s\S]*"FeatureCollection"/),
  open: (input, { encoding }) => input.once(`geojson ${encoding}`, () => read(input, encoding)),
};

async function read(input: DatasetInput, encoding: string | undefined): Promise<Dataset> {
  const file = onlyFile(input, "GeoJSON");
  const [layer, warnings] = [new GatheredLayer(input), new Set<string>()];
  const splitter = new JsonSplitter(2, (before) => /"features"\s*:\s*\[$/.test(before.slice(-200)));
  let number = 0;
  for await (const piece of textPieces(file, encoding, warnings)) {
    for (const text of splitter.itemsIn(piece)) addFeature(layer, text, `feature ${++number}`);
  }
  const root = parsed(splitter.outer, "it");
  if (root.type === "FeatureCollection" && Array.isArray(root.features)) {
    const name = typeof root.name === "string" && root.name ? root.name : stemOf(file.name);
    return { layers: [layer.finish(name, systemOf(root), warnings)] };
  }
  if (number === 0 && root.type === "Feature") addFeature(layer, splitter.outer, "its feature");
  else if (number === 0 && isGeometry(root)) layer.add([], root as Geometry);
  else throw new InputError("it is JSON, but not a GeoJSON feature collection, feature or geometry");
  return { layers: [layer.finish(stemOf(file.name), systemOf(root), warnings)] };
}

function parsed(text: string, what: string): Member {
  try {
    return JSON.parse(text) ?? {};
  } catch (error) {
    // The position would be one in the part that was cut out.
    throw new InputError(
      `${what} is truncated, damaged or not JSON (${messageOf(error).replace(/ at position.*/, "")})`,
    );
  }
}

function addFeature(layer: GatheredLayer, text: string, what: string): void {
  const { type, geometry = null } = parsed(text, what);
  if (type !== "Feature") throw new InputError(`${what} does not have the type Feature`);
  if (geometry !== null && !isGeometry(geometry)) throw new InputError(`the geometry of ${what} is damaged`);
  const members = writtenMembers(text);
  const written = members.get("properties") ?? "null";
  // PHP writes an empty object as [].
  if (!/^(\{|null|\[\s*\])/.test(written)) throw new InputError(`the properties of ${what} are not an object`);
  const properties = written.startsWith("{") ? writtenMembers(written) : new Map<string, string>();
  const id = members.get("id");
  const all = id === undefined || properties.has("id") ? [...properties] : [["id", id] as const, ...properties];
  layer.add(
    all.map(([name, value]) => propertyOf(name, value)),
    geometry as Geometry | null,
  );
}

function propertyOf(name: string, written: string): Property {
  if (written === "null") return [name, null];
  if (written.startsWith('"')) return [name, JSON.parse(written), "string"];
  if (/^[[{]/.test(written)) return [name, written.replace(/("(?:[^"\\]|\\.)*")|\s+/g, "$1"), "json"];
  return [name, written, /^[tf]/.test(written) ? "boolean" : "number"];
}

function isGeometry(member: Member | null): boolean {
  const { type = "", geometries, coordinates } = member ?? {};
  if (type === "GeometryCollection") return Array.isArray(geometries) && geometries.every(isGeometry);
  const fits = (items: unknown, nesting: number): boolean =>
    Array.isArray(items) &&
    (nesting > 0 ? items.every((item) => fits(item, nesting - 1)) : items.length >= 2 && items.every(Number.isFinite));
  const nesting = NESTING.get(type);
  const isEmpty = Array.isArray(coordinates) && coordinates.length === 0;
  return nesting !== undefined && (isEmpty || fits(coordinates, nesting));
}

/** RFC 7946 has one system. Files in the older form name theirs. */
function systemOf({ crs }: Member): Value {
  if (crs === null) return null;
  const { name, code } = crs?.properties ?? {};
  if (crs === undefined || /CRS:?84$/.test(String(name))) return "EPSG:4326";
  const number = code ?? /EPSG.*?(\d+)$/i.exec(String(name))?.[1];
  return number === undefined ? String(name ?? JSON.stringify(crs)) : `EPSG:${number}`;
}
