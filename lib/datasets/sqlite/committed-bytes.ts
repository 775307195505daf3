import { InputError } from "../../errors.ts";
import { type FileBytes, slice } from "../file-bytes.ts";

const LOG_MAGIC = 0x377f0682;
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
/** The header bytes that hold 2 in a database with a write-ahead log, and 1 in any other. */
const JOURNAL_MODE_BYTES = [18, 19];
/** Cleared, because GDAL's SQLite driver turns away a file that it marks as a GeoPackage. */
const APPLICATION_ID_BYTES = [68, 69, 70, 71];

/**
 * The database as a checkpoint would leave it. SQLite needs shared memory to read a write-ahead log,
 * and without it GDAL reads the main file alone, which hides committed rows.
 */
export function committedBytes(main: FileBytes, log: FileBytes | undefined): FileBytes {
  const { pageSize, pageCount, frames } = committedFrames(log);
  const size = pageCount > 0 ? pageCount * pageSize : main.size;
  for (let page = Math.floor(main.size / pageSize) + 1; page <= pageCount; page++) {
    const isLockPage = (page - 1) * pageSize === 2 ** 30;
    if (!frames.has(page) && !isLockPage) throw new InputError("it is truncated, or its -wal file is not its own");
  }
  return {
    size,
    read(buffer, position): number {
      const length = Math.max(0, Math.min(buffer.length, size - position));
      for (let done = 0; done < length; ) {
        const within = (position + done) % pageSize;
        const frame = frames.get(Math.floor((position + done) / pageSize) + 1);
        const part = buffer.subarray(done, Math.min(length, done + pageSize - within));
        const read = log && frame !== undefined ? log.read(part, frame + within) : main.read(part, position + done);
        part.fill(0, read);
        done += part.length;
      }
      for (const at of JOURNAL_MODE_BYTES) if (buffer[at - position] === 2) buffer[at - position] = 1;
      for (const at of APPLICATION_ID_BYTES) if (buffer[at - position]) buffer[at - position] = 0;
      return length;
    },
  };
}

interface Committed {
  pageSize: number;
  /** 0 where the log holds no commit. */
  pageCount: number;
  /** Where the log has the newest content of each page. */
  frames: Map<number, number>;
}

/** As in SQLite, the log ends at the first frame whose salt or checksum is wrong. */
function committedFrames(log: FileBytes | undefined): Committed {
  const committed: Committed = { pageSize: 65536, pageCount: 0, frames: new Map() };
  const header = log && slice(log, 0, LOG_HEADER_BYTES);
  if (!log || !header?.some((byte) => byte !== 0)) return committed;
  const damaged = new InputError("its -wal file is damaged");
  if (header.length < LOG_HEADER_BYTES || (header.readUInt32BE(0) & ~1) !== LOG_MAGIC) throw damaged;
  const checksum = new Checksum(header.readUInt32BE(0) === LOG_MAGIC);
  if (!checksum.add(header.subarray(0, 24)).isAt(header, 24)) throw damaged;

  committed.pageSize = header.readUInt32BE(8);
  const frameBytes = FRAME_HEADER_BYTES + committed.pageSize;
  const pending: [page: number, position: number][] = [];
  for (let position = LOG_HEADER_BYTES; position + frameBytes <= log.size; position += frameBytes) {
    const frame = slice(log, position, frameBytes);
    if (!frame.subarray(8, 16).equals(header.subarray(16, 24))) break;
    if (!checksum.add(frame.subarray(0, 8)).add(frame.subarray(FRAME_HEADER_BYTES)).isAt(frame, 16)) break;
    pending.push([frame.readUInt32BE(0), position + FRAME_HEADER_BYTES]);
    if (frame.readUInt32BE(4) === 0) continue;
    committed.pageCount = frame.readUInt32BE(4);
    for (const [page, at] of pending.splice(0)) committed.frames.set(page, at);
  }
  return committed;
}

class Checksum {
  readonly #littleEndian: boolean;
  #first = 0;
  #second = 0;

  constructor(littleEndian: boolean) {
    this.#littleEndian = littleEndian;
  }

  add(bytes: Buffer): this {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < bytes.length; at += 8) {
      this.#first = (this.#first + view.getUint32(at, this.#littleEndian) + this.#second) >>> 0;
      this.#second = (this.#second + view.getUint32(at + 4, this.#littleEndian) + this.#first) >>> 0;
    }
    return this;
  }

  isAt(bytes: Buffer, at: number): boolean {
    return bytes.readUInt32BE(at) === this.#first && bytes.readUInt32BE(at + 4) === this.#second;
  }
}
