import { withStrings } from "../../lib/datasets/gdal-module.ts";
import { writtenByGdal } from "./gdal.ts";

/**
 * The files of a database that SQLite itself wrote, by name. They are taken while the connection
 * is still open, so a write-ahead log or a journal is there as a running writer would leave it.
 */
export const sqlite = (name, statements, { spatial = false } = {}) =>
  writtenByGdal(({ gdal, call, folder }) => {
    const driver = call("GDALGetDriverByName", "SQLite");
    const dataset = withStrings(gdal, spatial ? ["SPATIALITE=YES", "INIT_WITH_EPSG=NO"] : ["METADATA=NO"], (options) =>
      call("GDALCreate", driver, `${folder}/${name}`, 0, 0, 0, 0, options),
    );
    for (const sql of statements) {
      const options = withStrings(gdal, ["-so", "-nocount", "-noextent", "-sql", sql], (args) =>
        call("GDALVectorInfoOptionsNew", args, 0),
      );
      call("GDALVectorInfo", dataset, options);
    }
    const names = gdal.FS.readdir(folder).filter((file) => file.startsWith(name));
    const files = Object.fromEntries(names.map((file) => [file, Buffer.from(gdal.FS.readFile(`${folder}/${file}`))]));
    call("GDALClose", dataset);
    return files;
  });

/** The statements that make a spatial table of [name, WKT] rows. */
export const spatialTable = (table, type, rows, dimensions = "XY") => [
  `CREATE TABLE ${table} (ogc_fid INTEGER PRIMARY KEY, name TEXT)`,
  `SELECT AddGeometryColumn('${table}', 'geom', 4326, '${type}', '${dimensions}')`,
  ...rows.map(([name, wkt]) => `INSERT INTO ${table} (name, geom) VALUES ('${name}', GeomFromText('${wkt}', 4326))`),
];

/** WebAssembly has no shared memory for the log's index, and exclusive locking needs none. */
export const WRITE_AHEAD = ["PRAGMA locking_mode = EXCLUSIVE", "PRAGMA journal_mode = WAL"];

export const numbersUpTo = (last) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last}) SELECT i FROM n`;
