import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import type { DuckDb } from "../duckdb.ts";
import { type Column, isGeometry } from "./columns.ts";

interface ProjJson {
  name?: string;
  id?: { authority: string; code: string | number };
}

interface GeoMetadata {
  primary_column?: string;
  columns?: Record<string, { crs?: ProjJson | string | null } | undefined>;
}

const DEFAULT_SYSTEM = "OGC:CRS84";

/** The primary geometry column, by GeoParquet's metadata or else by Parquet's own type. */
export async function geometryOf(
  db: DuckDb,
  file: string,
  columns: Column[],
): Promise<{ column: Column; system: Value } | undefined> {
  const [row] = await db.all(`SELECT decode(value) FROM parquet_kv_metadata(${file}) WHERE key = 'geo'::BLOB`);
  const { primary_column: primary, columns: declared }: GeoMetadata = row ? JSON.parse(String(row[0])) : {};
  const column = columns.find((one) => (primary === undefined ? isGeometry(one) : one.name === primary));
  if (primary !== undefined && !(column && isGeometry(column))) {
    throw new InputError(`its geometry column ${primary} is missing, or not in WKB, the one encoding that is read`);
  }
  if (!column) return undefined;
  const own = /^GEOMETRY\('(.*)'\)$/s.exec(column.type)?.[1]?.replaceAll("''", "'");
  const { crs = own?.startsWith("{") ? (JSON.parse(own) as ProjJson) : (own ?? DEFAULT_SYSTEM) } =
    declared?.[column.name] ?? {};
  if (crs === null || typeof crs === "string") return { column, system: crs };
  return { column, system: crs.id ? `${crs.id.authority}:${crs.id.code}` : (crs.name ?? null) };
}
