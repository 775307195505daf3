import { isUtf8 } from "node:buffer";
import { createWriteStream } from "node:fs";
import { stat } from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { codeOf, InputError, messageOf } from "../errors.ts";
import type { DatasetFile } from "./input.ts";

const MAX_ENTRIES = 10_000;
const MAX_UNPACKED_GB = 8;
/** Blank-padded .dbf files shrink several hundred times; a run of one byte, about 1,030 times. */
const MAX_RATIO = 1000;
const RATIO_APPLIES_FROM_BYTES = 100e6;

/** Unpacks under numbered names, so that no entry chooses where it is written. */
export async function unzip(archive: string, folder: string): Promise<DatasetFile[]> {
  let zip: ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(archive, { autoClose: false, decodeStrings: false });
    if (zip.entryCount > MAX_ENTRIES) throw new InputError(`the zip has more than ${MAX_ENTRIES} entries`);
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) entries.push(entry);
    refuseBomb(entries, (await stat(archive)).size);
    const files: DatasetFile[] = [];
    for (const entry of entries) {
      const file = { name: nameOf(entry), path: path.join(folder, String(files.length)) };
      if (file.name.endsWith("/")) continue;
      if (files.some(({ name }) => name === file.name)) throw new InputError(`the zip holds ${file.name} twice`);
      await unpack(zip, entry, file);
      files.push(file);
    }
    return files;
  } catch (error) {
    if (error instanceof InputError || codeOf(error)?.startsWith("E")) throw error;
    throw new InputError(`it is damaged, or not a zip (${messageOf(error)})`);
  } finally {
    zip?.close();
  }
}

/** The declared sizes can be trusted: yauzl stops an entry that outgrows its own. */
function refuseBomb(entries: Entry[], packed: number): void {
  const unpacked = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (unpacked > MAX_UNPACKED_GB * 1e9) throw new InputError(`the zip unpacks to more than ${MAX_UNPACKED_GB} GB`);
  if (unpacked > RATIO_APPLIES_FROM_BYTES && unpacked > packed * MAX_RATIO) {
    throw new InputError(`the zip unpacks to more than ${MAX_RATIO} times its size`);
  }
}

function nameOf(entry: Entry): string {
  // macOS writes UTF-8 names without the flag that says so.
  const flags = entry.generalPurposeBitFlag | (isUtf8(entry.fileNameRaw) ? 0x800 : 0);
  const name = yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false);
  if (yauzl.validateFileName(name) !== null) throw new InputError(`the entry ${name} points outside the zip`);
  return name;
}

async function unpack(zip: ZipFile, entry: Entry, file: DatasetFile): Promise<void> {
  if (entry.isEncrypted()) throw new InputError(`${file.name} is protected by a password`);
  let checksum = 0;
  await pipeline(
    await zip.openReadStreamPromise(entry),
    async function* (chunks: AsyncIterable<Buffer>) {
      for await (const chunk of chunks) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    },
    createWriteStream(file.path),
  );
  if (checksum !== entry.crc32) throw new InputError(`${file.name} is damaged: its checksum in the zip does not match`);
}
