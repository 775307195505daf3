import { rm } from "node:fs/promises";
import { InputError } from "../../errors.ts";
import type { Records, Value } from "../dataset.ts";
import { type FileBytes, headOf, slice } from "../file-bytes.ts";
import { type GdalDataset, openWithGdal } from "../gdal.ts";
import type { DatasetFile, DatasetInput } from "../input.ts";
import { spooledLines } from "../scanning.ts";
import { cellsQuery, rowOf } from "./cells.ts";
import { committedBytes } from "./committed-bytes.ts";

const MAGIC = "SQLite format 3\0";
const HEADER_BYTES = 100;
const TEXT_ENCODINGS = [undefined, "UTF-8", "UTF-16LE", "UTF-16BE"];

export interface Connection {
  /** The rows of a SELECT, each with these columns. `encoding` overrides the database's own. */
  select(columns: string[], query: string, encoding?: string): Value[][];
  /** The same in batches, through a scratch file. */
  stream(columns: string[], query: string, encoding?: string): AsyncIterable<Records>;
  columnsOf(query: string): string[];
}

/** Whether the dataset is one SQLite file that no other format, such as GeoPackage, claims by its application id. */
export function isPlainSqlite(input: DatasetInput): boolean {
  if (input.kind !== "file") return false;
  const head = headOf(input.path, HEADER_BYTES).toString("latin1");
  return head.startsWith(MAGIC) && !head.startsWith("GP", 68);
}

export function connect(input: DatasetInput): Promise<Connection> {
  return input.once("sqlite", async () => {
    if (input.kind !== "file") throw new InputError(`it is a ${input.kind}, not a SQLite database`);
    const [main, ...companions] = (await input.files()) as [DatasetFile, ...DatasetFile[]];
    const companion = (ending: string): FileBytes | undefined => {
      const fitting = companions.filter(({ name }) => name.toLowerCase().endsWith(ending));
      const file = fitting.find(({ name }) => name === main.name + ending) ?? fitting[0];
      return file && input.bytesOf(file.path);
    };
    const journal = companion("-journal");
    if (journal && slice(journal, 0, 1).some((byte) => byte !== 0)) {
      throw new InputError(
        "its -journal file holds an unfinished transaction: the writer crashed, or is still running",
      );
    }
    const bytes = committedBytes(input.bytesOf(main.path), companion("-wal"));
    const head = slice(bytes, 0, HEADER_BYTES);
    requireWhole(head, bytes.size);
    const gdal = await openWithGdal(input, [["database.sqlite", bytes]], "SQLite");
    const connection = connectionTo(gdal, TEXT_ENCODINGS[head.readUInt32BE(56)] ?? "UTF-8");
    const finding = connection.select(["quick_check"], "SELECT * FROM pragma_quick_check(1)")[0]?.[0];
    if (finding !== "ok") throw new InputError(`it is damaged: ${finding?.replace(/^\*\*\*.*\n/, "")}`);
    return connection;
  });
}

function requireWhole(head: Buffer, size: number): void {
  if (size === 0) throw new InputError("it is an empty file, not a SQLite database");
  if (!head.toString("latin1").startsWith(MAGIC)) throw new InputError("it is not a SQLite database");
  if (size < HEADER_BYTES) throw new InputError("it is truncated within its header");
  const pageSize = head.readUInt16BE(16) === 1 ? 65536 : head.readUInt16BE(16);
  const declaresPages = head.readUInt32BE(24) === head.readUInt32BE(92);
  const expected = pageSize * (declaresPages ? head.readUInt32BE(28) : Math.ceil(size / pageSize));
  if (size < expected) throw new InputError(`it is truncated: it has ${size} of its ${expected} bytes`);
}

function connectionTo(gdal: GdalDataset, ownEncoding: string): Connection {
  const asCsv = <T>(sql: string, write: (args: string[], extension: string) => T): T => {
    try {
      return write(["-f", "CSV", "-lco", "LINEFORMAT=LF", "-sql", sql], ".csv");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // GDAL repeats the whole statement, with the wrapping that the user did not write.
      const reason = error.message.replace(sql, "").replace(/^In \w+\(\): sqlite3_\w+\(\)\s*:\s*/, "");
      throw new InputError(`SQLite says: ${reason}`);
    }
  };
  const linesOf = (sql: string): string[] => asCsv(sql, gdal.translate).toString().split("\n");
  return {
    select: (columns, query, encoding = ownEncoding) =>
      linesOf(cellsQuery(columns, query))
        .slice(1, -1)
        .map((line) => rowOf(line, encoding)),
    async *stream(columns, query, encoding = ownEncoding): AsyncGenerator<Records> {
      const file = asCsv(cellsQuery(columns, query), gdal.spool);
      try {
        let header = 1;
        for await (const lines of spooledLines(file)) {
          const warnings = new Set<string>();
          const rows = lines.slice(header).map((line) => rowOf(line, encoding, warnings));
          yield { rows, warnings: [...warnings] };
          header = 0;
        }
      } finally {
        await rm(file, { force: true });
      }
    },
    columnsOf(query): string[] {
      const [header = ""] = linesOf(`SELECT * FROM (${query}) LIMIT 0`);
      return (header.match(/"(?:[^"]|"")*"|[^,]+/g) ?? []).map((name) => name.replace(/^"(.*)"$/, "$1"));
    },
  };
}
