import { InputError } from "../../errors.ts";
import type { Dataset, Reader } from "../dataset.ts";
import { type FileBytes, slice } from "../file-bytes.ts";
import { openWithGdal } from "../gdal.ts";
import { withoutPromotion } from "../geometry/read-wkb.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../input.ts";
import { copiedLayer } from "./copied-layer.ts";

type Part = [name: string, bytes: FileBytes];

const DRIVER = "OpenFileGDB";
const CATALOG = "a00000001";
const TABLE_HEADER_BYTES = 40;
const INDEX_HEADER_BYTES = 16;
/** The catalog's FileFormat of a table that has no file. */
const NOT_STORED = "2";

/** Indexes and locks are left out: no answer depends on them. */
const isPart = ({ name }: DatasetFile): boolean => /^a[\da-f]{8}\.gdbtabl[ex]$/i.test(name);

export const filegdbReader: Reader = {
  recognizes: async (input) => input.kind === "folder" && (await input.files()).some(isPart),
  open: (input, { encoding }) => input.once(`filegdb ${encoding}`, () => open(input, encoding)),
};

async function open(input: DatasetInput, encoding: string | undefined): Promise<Dataset> {
  const files = input.kind === "folder" ? (await input.files()).filter(isPart) : [];
  if (files.length === 0) throw new InputError("it is not a file geodatabase: name a .gdb folder, or a zip of one");
  const parts = files.map((file): Part => [file.name.toLowerCase(), input.bytesOf(file.path)]);
  for (const part of parts) requireWhole(part);
  await requireEveryTable(input, parts);
  const gdal = await openWithGdal(input, parts, DRIVER);
  const layers = gdal.layers({ counted: true }).map((described) => {
    const { featureCount: declared, fidColumnName: idName } = described;
    return copiedLayer(input, gdal, described, { declared, idName, encoding, reshape: withoutPromotion });
  });
  return { layers };
}

function requireWhole([name, bytes]: Part): void {
  const isTable = name.endsWith("e");
  const head = slice(bytes, 0, TABLE_HEADER_BYTES);
  if (head.length < (isTable ? TABLE_HEADER_BYTES : INDEX_HEADER_BYTES)) {
    throw new InputError(`${name} is truncated within its header`);
  }
  // An index has blocks of 1,024 offsets, and then a trailer as long as its header.
  const offsets = 1024 * head.readUInt32LE(4) * head.readUInt32LE(12);
  const expected = isTable ? Number(head.readBigUInt64LE(24)) : offsets + INDEX_HEADER_BYTES * (offsets > 0 ? 2 : 1);
  if (bytes.size < expected)
    throw new InputError(`${name} is truncated: it has ${bytes.size} of its ${expected} bytes`);
}

/** GDAL passes over a table whose file is gone, and guesses at rows where the index is. */
async function requireEveryTable(input: DatasetInput, parts: Part[]): Promise<void> {
  const names = new Set(parts.map(([name]) => name));
  const requireTable = (stem: string, table: string): void => {
    const missing = [`${stem}.gdbtable`, `${stem}.gdbtablx`].find((name) => !names.has(name));
    if (missing) throw new InputError(`${missing}, which holds ${table}, is missing or compressed`);
  };
  requireTable(CATALOG, "the list of tables");
  for (const name of names) requireTable(stemOf(name), "a table");
  const gdal = await openWithGdal(input, parts, DRIVER, { open: ["LIST_ALL_TABLES=YES"] });
  const described = gdal.layers().find(({ name }) => name === "GDB_SystemCatalog");
  if (!described) throw new InputError(`${CATALOG}.gdbtable is damaged`);
  const catalog = copiedLayer(input, gdal, described, { idName: "ID" });
  for await (const { rows } of catalog.scan(["ID", "Name", "FileFormat"])) {
    for (const [id, table, storage] of rows) {
      if (storage !== NOT_STORED) requireTable(`a${Number(id).toString(16).padStart(8, "0")}`, table ?? "");
    }
  }
}
