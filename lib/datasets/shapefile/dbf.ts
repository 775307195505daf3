import { InputError } from "../../errors.ts";
import { ByteWindow, type FileBytes, slice, withBytes } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";

const BLOCK_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const END_OF_FILE = 0x1a;
const DELETED = 0x2a;
const LIVE = 0x20;
const BATCH_RECORDS = 2000;
const BATCH_BYTES = 1 << 20;

export interface Field {
  name: Buffer;
  type: string;
  offset: number;
  width: number;
  decimals: number;
}

export interface Table {
  file: DatasetFile;
  fields: Field[];
  languageByte: number;
  headerBytes: number;
  recordBytes: number;
  /** With the deleted ones. */
  storedRecords: number;
  /** Indexes from 0, ascending. */
  deleted: Set<number>;
}

export function scanTable(file: DatasetFile): Table {
  return withBytes(file.path, (bytes) => {
    const table = headerOf(file, bytes);
    const end = table.headerBytes + table.storedRecords * table.recordBytes;
    if (bytes.size < end) throw new InputError(`${file.name} is truncated: it has ${bytes.size} of its ${end} bytes`);
    const rest = slice(bytes, end, table.recordBytes);
    if (rest.length === table.recordBytes && rest[0] === LIVE) {
      throw new InputError(
        `${file.name} is damaged: it has more than the ${table.storedRecords} records that it declares`,
      );
    }
    const window = new ByteWindow(bytes);
    for (let record = 0; record < table.storedRecords; record++) {
      const at = window.reach(table.headerBytes + record * table.recordBytes, 1);
      const flag = window.view.getUint8(at);
      if (flag === DELETED) table.deleted.add(record);
      // A few writers leave the flag at 0.
      else if (flag !== LIVE && flag !== 0) {
        throw new InputError(`${file.name} ${flag === END_OF_FILE ? "ends" : "is damaged"} at record ${record + 1}`);
      }
    }
    return table;
  });
}

function headerOf(file: DatasetFile, bytes: FileBytes): Table {
  const head = slice(bytes, 0, 0xffff);
  const damaged = new InputError(`${file.name} is truncated, damaged or not a dBASE table`);
  if (head.length < BLOCK_BYTES) throw damaged;
  const [headerBytes, recordBytes] = [head.readUInt16LE(8), head.readUInt16LE(10)];
  if (headerBytes < BLOCK_BYTES || headerBytes > head.length) throw damaged;
  const fields: Field[] = [];
  let offset = 1;
  for (let at = BLOCK_BYTES; at + BLOCK_BYTES <= headerBytes && head[at] !== END_OF_FIELDS; at += BLOCK_BYTES) {
    const name = head.subarray(at, at + 11);
    const width = head.readUInt8(at + 16);
    fields.push({
      name: name.includes(0) ? name.subarray(0, name.indexOf(0)) : name,
      type: head.toString("latin1", at + 11, at + 12),
      offset,
      width,
      decimals: head.readUInt8(at + 17),
    });
    offset += width;
  }
  if (offset > recordBytes) throw damaged;
  const [storedRecords, languageByte] = [head.readUInt32LE(4), head.readUInt8(29)];
  return { file, fields, languageByte, headerBytes, recordBytes, storedRecords, deleted: new Set() };
}

/** The bytes of the live records, a batch at a time. Deleted ones are not counted in `skip`. */
export function* recordBatches(table: Table, skip: number): Generator<Buffer[]> {
  const { recordBytes, storedRecords, deleted } = table;
  let record = skip;
  for (const index of deleted) if (index <= record) record++;
  while (record < storedRecords) {
    const count = Math.min(storedRecords - record, BATCH_RECORDS, Math.ceil(BATCH_BYTES / recordBytes));
    const position = table.headerBytes + record * recordBytes;
    const block = withBytes(table.file.path, (bytes) => slice(bytes, position, count * recordBytes));
    const batch: Buffer[] = [];
    for (let at = 0; at < count * recordBytes; at += recordBytes) {
      if (!deleted.has(record++)) batch.push(block.subarray(at, at + recordBytes));
    }
    yield batch;
  }
}
