import { copyFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../../errors.ts";
import type { GeometryCounts, Layer, Records } from "../dataset.ts";
import { type DuckDb, guarded, isGlob, openDuckDb, sqlText, unguarded } from "../duckdb.ts";
import { slice, withBytes } from "../file-bytes.ts";
import type { SourceFile } from "../file-reader.ts";
import { inspectWkb } from "../geometry/read-wkb.ts";
import { columnsOf } from "../tables/table-layer.ts";
import { type Column, describeColumns, textOf } from "./columns.ts";
import { geometryOf } from "./geo.ts";

export async function layersOf(file: SourceFile): Promise<Layer[]> {
  return [await file.once("parquet", () => layerOf(file))];
}

async function layerOf(file: SourceFile): Promise<Layer> {
  requireMarks(file.path);
  const { db, location } = await reach(file);
  const fail = (error: unknown): never => {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `it is damaged, or cannot be read in full (${messageOf(error).split("\n")[0]?.replaceAll(location, file.name)})`,
    );
  };
  const table = `read_parquet(${sqlText(location)}, hive_partitioning = false)`;
  const columns = await describeColumns(db, sqlText(location), table).catch(fail);
  const geometry = await geometryOf(db, sqlText(location), columns).catch(fail);
  const plain = columns.filter((column) => column !== geometry?.column);

  const select = (names: string[], more: Column[] = []): string => {
    const chosen = [...columnsOf(plain, names).map((index) => plain[index] as Column), ...more];
    return `SELECT ${chosen.map((column) => guarded(textOf(column))).join(", ") || "NULL"} FROM ${table}`;
  };
  // The footer alone has the count. Hashing every column makes DuckDB read the pages too.
  const count = (): Promise<number> =>
    file.once("parquet count", async () => {
      const [row] = await db.all(`SELECT count(*), max(hash(COLUMNS(*))) FROM ${table}`).catch(fail);
      return Number(row?.[0]);
    });
  const scan: Layer["scan"] = async function* (names, options) {
    const more = options?.geometry && geometry ? [geometry.column] : [];
    try {
      for await (const rows of db.stream(select(names, more))) {
        yield { rows: rows.map((row) => unguarded(row.slice(0, names.length + more.length))) };
      }
    } catch (error) {
      fail(error);
    }
  };

  return {
    name: file.stem,
    attributes: async () => plain.map(({ name, type }) => ({ name, type })),
    count,
    async geometryCounts(): Promise<GeometryCounts> {
      return geometry ? countGeometries(scan([], { geometry: true })) : { fme_undefined: await count() };
    },
    async records(names, skip, limit): Promise<Records> {
      const total = await count();
      const rows = await db.all(`${select(names)} LIMIT ${Math.min(limit, total)} OFFSET ${skip}`).catch(fail);
      return { rows: rows.map((row) => unguarded(row.slice(0, names.length))) };
    },
    scan,
    spatial: geometry && { coordinateSystem: async () => geometry.system },
  };
}

async function countGeometries(batches: AsyncIterable<Records>): Promise<GeometryCounts> {
  const counts: GeometryCounts = {};
  for await (const { rows } of batches) {
    for (const [wkb] of rows) {
      const kind = wkb ? inspectWkb(wkb) : "fme_undefined";
      if (!kind) throw new InputError("it is damaged: one of its geometries cannot be read");
      counts[kind] = (counts[kind] ?? 0) + 1;
    }
  }
  return counts;
}

function requireMarks(file: string): void {
  const [start, end] = withBytes(file, (bytes) =>
    [0, Math.max(4, bytes.size - 4)].map((at) => slice(bytes, at, 4).toString("latin1")),
  );
  if (start === "PARE") throw new InputError("it is encrypted");
  if (start !== "PAR1") throw new InputError("it is not a Parquet file");
  if (end !== "PAR1") throw new InputError("it is truncated: its footer is missing");
}

/** One database serves all the files of a folder. */
async function reach({ input, path: own }: SourceFile): Promise<{ db: DuckDb; location: string }> {
  const { db, scratch } = await input.once("duckdb", async () => {
    const scratch = input.scratchFolder();
    const files = (await input.files()).map((file) => path.resolve(file.path));
    const db = await openDuckDb(files, scratch);
    input.onClose(() => db.close());
    return { db, scratch };
  });
  if (!isGlob(path.resolve(own))) return { db, location: path.resolve(own) };
  const location = path.join(scratch, crypto.randomUUID());
  await copyFile(own, location);
  return { db, location };
}
