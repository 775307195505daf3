import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import { bytesOf } from "../file-bytes.ts";
import { type GdalSystem, openWithGdal } from "../gdal.ts";
import type { DatasetInput } from "../input.ts";

/** A name that many systems share would make them all look alike, so the whole definition stands in for it. */
export function nameOfSystem(system: GdalSystem | null | undefined): Value {
  if (!system) return null;
  const { id, name = "unnamed" } = system.projjson?.source_crs ?? system.projjson ?? {};
  // What a GeoPackage has in place of none.
  if (/^Undefined (geographic |Cartesian )?SRS$/i.test(name)) return null;
  if (id) return id.code === "CRS84" ? "EPSG:4326" : `${id.authority}:${id.code}`;
  return /^(unnamed|unknown)$/i.test(name) ? system.wkt.replace(/\n\s*/g, "") : name;
}

/** GDAL looks a definition up in the EPSG register only for a shapefile's .prj, so it is shown an empty shapefile. */
export function systemOfWkt(input: DatasetInput, wkt: string, origin: string): Promise<Value> {
  return input.once(`system ${wkt}`, async () => {
    const [, authority, code] = /\b(?:AUTHORITY|ID)\["(\w+)",\s*"?(\w+)"?\]\s*\]\s*$/.exec(wkt) ?? [];
    if (code && wkt.split("[").length === wkt.split("]").length) return `${authority}:${code}`;
    const header = Buffer.alloc(100);
    header.writeInt32BE(9994, 0);
    header.writeInt32BE(header.length / 2, 24);
    header.writeInt32LE(1, 32);
    const files = { "s.shp": bytesOf(header), "s.shx": bytesOf(header), "s.prj": bytesOf(Buffer.from(wkt)) };
    try {
      const [layer] = (await openWithGdal(input, Object.entries(files), "ESRI Shapefile")).layers();
      const name = nameOfSystem(layer?.geometryFields[0]?.coordinateSystem);
      if (name !== null) return name;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    throw new InputError(`${origin} is damaged, or is not a coordinate system`);
  });
}
