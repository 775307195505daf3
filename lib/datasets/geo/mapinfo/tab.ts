import { InputError } from "../../../errors.ts";
import { decodeText, evidentEncoding } from "../../../text/decode.ts";
import { bytesOf, type FileBytes, headOf, slice } from "../../file-bytes.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../../input.ts";
import { partOf, requiredPart } from "../../parts.ts";
import { scanTable } from "../../shapefile/dbf.ts";
import { UNDECLARED } from "../../sqlite/cells.ts";
import { encodingOf, fieldsIn, type Prepared } from "./header.ts";

const MAX_HEADER_BYTES = 1 << 20;
const MAP_BLOCK_BYTES = 512;
/** Where a .map's header points to its first index, unused and style blocks. */
const MAP_POINTERS = [0x130, 0x134, 0x138];

export async function prepareTab(input: DatasetInput, tab: DatasetFile, override?: string): Promise<Prepared> {
  const [files, stem] = [await input.files(), stemOf(tab.name)];
  const head = headOf(tab.path, MAX_HEADER_BYTES);
  const encoding = override ?? encodingOf(decodeText(head), tab);
  const text = decodeText(head, evidentEncoding(head) ?? encoding);
  const storage = storageOf(text, tab);
  const [before, count, list = ""] = text.split(/^\s*Fields\s+(\d+)\s*$/im);
  const fields = fieldsIn(list.match(/[^;]*;/g) ?? [], Number(count ?? 1), tab);

  const extension = storage === "DBF" ? ".dbf" : ".dat";
  const table = scanTable(requiredPart(files, stem, extension));
  if (table.fields.length !== fields.length) throw new InputError(`${table.file.name} does not match ${tab.name}`);
  // A decimal is stored as text, and GDAL would round it to a double.
  const lines = fields.map(({ type }, index) => `f${index} ${type.replace(/^decimal\((\d+).*/i, "Char($1)")} ;`);
  const version = /^!version\s+(\d+)/im.exec(before ?? "")?.[1] ?? 300;
  const header = `!table\n!version ${version}\n!charset Neutral\nDefinition Table\nType ${storage} Charset "Neutral"`;
  const parts: Prepared["files"] = {
    ".tab": bytesOf(Buffer.from([header, `Fields ${fields.length}`, ...lines, ""].join("\n"))),
    [extension]: withDecimalsAsText(input.bytesOf(table.file.path), fields.length),
  };
  if (partOf(files, stem, ".map") || partOf(files, stem, ".id")) {
    const whole = (part: string, isWhole: (bytes: FileBytes) => boolean): FileBytes => {
      const file = requiredPart(files, stem, part);
      const bytes = input.bytesOf(file.path);
      if (!isWhole(bytes)) throw new InputError(`${file.name} is truncated, or does not match ${table.file.name}`);
      return bytes;
    };
    parts[".map"] = whole(".map", isWholeMap);
    parts[".id"] = whole(".id", ({ size }) => size >= 4 * table.storedRecords);
  }
  return { files: parts, fields, declared: table.storedRecords - table.deleted.size, encoding: encoding ?? UNDECLARED };
}

function storageOf(text: string, tab: DatasetFile): "NATIVE" | "DBF" {
  if (!/^\s*!table/i.test(text)) throw new InputError(`${tab.name} is truncated, or not a MapInfo table`);
  const type = /^\s*Type\s+"?(\w+)/im.exec(text)?.[1]?.toUpperCase();
  const other = /^\s*File\s+"([^"]*)"/im.exec(text)?.[1];
  const isElsewhere =
    other !== undefined && !`/${stemOf(tab.name)}`.toLowerCase().endsWith(`/${stemOf(other).toLowerCase()}`);
  if (isElsewhere || /^\s*(open\s+table|create\s+view)\b|\\IsSeamless"\s*=\s*"TRUE/im.test(text)) {
    throw new InputError(`${tab.name} only points to other files. Check those themselves`);
  }
  if (type === "NATIVE" || type === "LINKED") return "NATIVE";
  if (type === "DBF") return type;
  throw new InputError(`${tab.name} is truncated, or of a type that cannot be read (${type ?? "none"})`);
}

function isWholeMap(bytes: FileBytes): boolean {
  if (bytes.size === 0 || bytes.size % MAP_BLOCK_BYTES !== 0) return false;
  const head = slice(bytes, 0, MAP_BLOCK_BYTES);
  return MAP_POINTERS.every((at) => head.readUInt32LE(at) < bytes.size);
}

function withDecimalsAsText(bytes: FileBytes, fields: number): FileBytes {
  const head = slice(bytes, 0, 32 * (fields + 1));
  for (let at = 32 + 11; at < head.length; at += 32)
    if (head.toString("latin1", at, at + 1) === "N") head.write("C", at);
  return {
    size: bytes.size,
    read(buffer, position): number {
      const length = bytes.read(buffer, position);
      head.subarray(position).copy(buffer);
      return length;
    },
  };
}
