import { InputError } from "../../errors.ts";
import type { Dataset, FmeGeometry, GeometryCounts, Layer, Reader } from "../dataset.ts";
import { isPlainSqlite, literal, quoted } from "./connection.ts";
import { type Database, datasetOf, openDatabase, type Table } from "./tables.ts";

const SYSTEM_TABLE = new RegExp(
  `^(${[
    "(views_|virts_)?geometry_columns(_(auth|time|statistics|field_infos))?|geom_cols_ref_sys",
    "spatial_ref_sys(_aux|_all)?|spatialite_history|sql_statements_log|data_licenses",
    "vector_layers(_(auth|statistics|field_infos))?|(views_|virts_)?layer_statistics",
    "(raster|vector)_coverages(_(srid|keyword|ref_sys))?|stored_(procedures|variables)",
    "SE_(external_graphics|fonts|(raster|vector)_(styles|styled_layers))(_view)?|rl2map_configurations(_view)?",
    "wms_(getcapabilities|getmap|settings|ref_sys)|ISO_metadata(_reference|_view)?",
    "SpatialIndex|ElementaryGeometries|KNN2?",
  ].join("|")})$`,
  "i",
);

/** SpatiaLite creates these along with its metadata, but a user's own table may have either name. */
const SYSTEM_TABLE_BY_COLUMN: Record<string, string> = { topologies: "topology_name", networks: "network_name" };

export const spatialiteReader: Reader = {
  recognizes: async (input) => isPlainSqlite(input) && isSpatial(await openDatabase(input)),

  async open(input, options): Promise<Dataset> {
    const database = await openDatabase(input);
    if (!isSpatial(database)) {
      throw new InputError('it is a SQLite database without SpatiaLite\'s metadata. Use format="SQLITE3"');
    }
    const own = database.tables.filter((table) => !isSystem(table, database.tables));
    const dataset = datasetOf(database, own, options);
    const layers = dataset.layers.map((plain) => ({ ...plain, geometryCounts: () => geometryCounts(database, plain) }));
    return { ...dataset, layers };
  },
};

function isSpatial({ tables }: Database): boolean {
  return tables.some(({ name, words }) => /^geometry_columns$/i.test(name) && words.includes("spatial_index_enabled"));
}

function isSystem({ name, words }: Table, tables: Table[]): boolean {
  const indexName = name.replace(/_(node|parent|rowid)$/, "");
  const isIndex =
    /^(idx|cache)_/.test(name) && tables.some((table) => table.kind === "virtual" && table.name === indexName);
  return isIndex || SYSTEM_TABLE.test(name) || words.includes(SYSTEM_TABLE_BY_COLUMN[name] as string);
}

async function geometryCounts(database: Database, layer: Layer): Promise<GeometryCounts> {
  const column = await geometryColumnOf(database, layer.name);
  const total = await layer.count();
  if (!column) return { fme_undefined: total };

  const geometry = `layer.${quoted(column)}`;
  const kinds: FmeGeometry[] = ["fme_point", "fme_line", "fme_polygon", "fme_donut", "fme_aggregate", "fme_undefined"];
  const kindOfEach = `SELECT CASE rtrim(GeometryType(${geometry}), ' ZM')
      WHEN 'POINT' THEN 'fme_point' WHEN 'LINESTRING' THEN 'fme_line'
      WHEN 'POLYGON' THEN iif(NumInteriorRings(${geometry}) > 0, 'fme_donut', 'fme_polygon')
      ELSE CASE WHEN ${geometry} IS NULL THEN 'fme_undefined' WHEN IsEmpty(${geometry}) = 1 THEN 'fme_undefined'
        WHEN IsEmpty(${geometry}) = 0 THEN 'fme_aggregate' END
    END AS kind FROM ${quoted(layer.name)} AS layer LIMIT -1 OFFSET 0`;
  // GROUP BY would sort every row in memory.
  const sums = kinds.map((kind) => `count(*) FILTER (WHERE kind = '${kind}') AS ${kind}`);
  const [row = []] = await database.select(kinds, `SELECT ${sums.join(", ")} FROM (${kindOfEach})`);
  const unreadable = row.reduce((rest, count) => rest - Number(count), total);
  if (unreadable > 0) throw new InputError(`${layer.name} is damaged: ${unreadable} of its geometries cannot be read`);
  return Object.fromEntries(kinds.map((kind, index) => [kind, Number(row[index])]));
}

/** The first, where a table has several. */
async function geometryColumnOf(database: Database, table: string): Promise<string | null | undefined> {
  const hasViews = database.tables.some(({ name }) => name === "views_geometry_columns");
  const registered = `SELECT f_table_name AS t, f_geometry_column AS c FROM geometry_columns
    ${hasViews ? "UNION SELECT view_name, view_geometry FROM views_geometry_columns" : ""}`;
  const query = `SELECT name FROM pragma_table_xinfo(${literal(table)}) WHERE lower(name) IN
    (SELECT lower(c) FROM (${registered}) WHERE lower(t) = lower(${literal(table)})) ORDER BY cid`;
  return (await database.select(["name"], query))[0]?.[0];
}
