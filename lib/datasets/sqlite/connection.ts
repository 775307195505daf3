import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import { type FileBytes, openBytes, slice, withBytes } from "../file-bytes.ts";
import { type GdalDataset, openWithGdal } from "../gdal.ts";
import type { DatasetFile, DatasetInput } from "../input.ts";
import { decodeStored } from "../text-decoder.ts";
import { committedBytes } from "./committed-bytes.ts";

const MAGIC = "SQLite format 3\0";
const HEADER_BYTES = 100;
const TEXT_ENCODINGS = [undefined, "UTF-8", "UTF-16LE", "UTF-16BE"];

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export interface Connection {
  /** The rows of a SELECT, each with these columns. `encoding` overrides the database's own. */
  select(columns: string[], query: string, encoding?: string): Value[][];
  columnsOf(query: string): string[];
}

/** Whether the dataset is one SQLite file that no other format, such as GeoPackage, claims by its application id. */
export function isPlainSqlite(input: DatasetInput): boolean {
  if (input.kind !== "file") return false;
  const head = withBytes(input.path, (bytes) => slice(bytes, 0, HEADER_BYTES)).toString("latin1");
  return head.startsWith(MAGIC) && !head.startsWith("GP", 68);
}

export function connect(input: DatasetInput): Promise<Connection> {
  return input.once("sqlite", async () => {
    if (input.kind !== "file") throw new InputError(`it is a ${input.kind}, not a SQLite database`);
    const [main, ...companions] = (await input.files()) as [DatasetFile, ...DatasetFile[]];
    const opened = (file: DatasetFile): FileBytes => {
      const bytes = openBytes(file.path);
      input.onClose(bytes.close);
      return bytes;
    };
    const companion = (ending: string): FileBytes | undefined => {
      const fitting = companions.filter(({ name }) => name.toLowerCase().endsWith(ending));
      const file = fitting.find(({ name }) => name === main.name + ending) ?? fitting[0];
      return file && opened(file);
    };
    const journal = companion("-journal");
    if (journal && slice(journal, 0, 1).some((byte) => byte !== 0)) {
      throw new InputError(
        "its -journal file holds an unfinished transaction: the writer crashed, or is still running",
      );
    }
    const bytes = committedBytes(opened(main), companion("-wal"));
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
  const csvOf = (sql: string): string => {
    try {
      return gdal.translate(["-f", "CSV", "-lco", "LINEFORMAT=LF", "-sql", sql], ".csv").toString();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // GDAL repeats the whole statement, with the wrapping that the user did not write.
      const reason = error.message.replace(sql, "").replace(/^In \w+\(\): sqlite3_\w+\(\)\s*:\s*/, "");
      throw new InputError(`SQLite says: ${reason}`);
    }
  };
  return {
    select(columns, query, encoding = ownEncoding): Value[][] {
      // The OFFSET stops SQLite from copying the query's expressions into each place that names a column.
      const cells = columns.map((column) => cellOf(`result.${quoted(column)}`)).join(" || ' ' || ");
      const lines = csvOf(`SELECT ${cells} AS cells FROM (SELECT * FROM (${query}) LIMIT -1 OFFSET 0) AS result`);
      const rows = lines.split("\n").slice(1, -1);
      return rows.map((row) =>
        row
          .replaceAll('"', "")
          .split(" ")
          .map((cell) => valueIn(cell, encoding)),
      );
    },
    columnsOf(query): string[] {
      const [header = ""] = csvOf(`SELECT * FROM (${query}) LIMIT 0`).split("\n");
      return (header.match(/"(?:[^"]|"")*"|[^,]+/g) ?? []).map((name) => name.replace(/^"(.*)"$/, "$1"));
    },
  };
}

/** A letter for the type, then the value in ASCII. GDAL would otherwise round reals and reformat dates. */
function cellOf(column: string): string {
  return `CASE typeof(${column}) WHEN 'null' THEN 'n' WHEN 'integer' THEN 'i' || ${column}
    WHEN 'real' THEN 'r' || printf('%!.20e', ${column}) WHEN 'text' THEN 't' || hex(${column})
    ELSE 'b' || hex(${column}) END`;
}

function valueIn(cell: string, encoding: string): Value {
  const content = cell.slice(1);
  switch (cell[0]) {
    case "n":
      return null;
    case "r":
      // A real is a double already, so nothing is lost here.
      return String(Number(content.replace("Inf", "Infinity")));
    case "t":
      return decodeStored(Buffer.from(content, "hex"), encoding);
    default:
      return content;
  }
}
