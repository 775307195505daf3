import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { slice, withBytes } from "../datasets/file-bytes.ts";
import { InputError } from "../errors.ts";
import type { Entry, Tree } from "./file-tree.ts";

const LENGTH_DIGITS = 12;

export interface SavedTree extends Tree {
  formatVersion: 1;
  /** It lies in its run's work folder, and so matters to no later run. */
  isTemporary: boolean;
  /** Of each file's bytes in the archive. */
  entries: (Entry & { offset?: number })[];
}

/** The files end to end, then the tree as JSON, then the length of that. */
export function writeArchive(archive: string, tree: SavedTree, signal: AbortSignal): Promise<void> {
  async function* pieces(): AsyncGenerator<Buffer | string> {
    let position = 0;
    for (const entry of tree.entries.filter(({ type }) => type === "file")) {
      const hash = createHash("sha256");
      entry.offset = position;
      for await (const bytes of createReadStream(path.join(tree.parent, entry.path))) {
        hash.update(bytes);
        position += bytes.length;
        yield bytes;
      }
      if (position !== entry.offset + entry.size) throw new InputError(`${entry.path} is being written`);
      entry.content = hash.digest("hex");
    }
    const index = Buffer.from(JSON.stringify(tree));
    yield index;
    yield String(index.length).padStart(LENGTH_DIGITS, "0");
  }
  return pipeline(pieces, createWriteStream(archive, { mode: 0o600 }), { signal });
}

export function readTree(archive: string): SavedTree {
  return withBytes(archive, (bytes) => {
    const end = bytes.size - LENGTH_DIGITS;
    const length = Number(String(slice(bytes, end, LENGTH_DIGITS)));
    return JSON.parse(String(slice(bytes, end - length, length)));
  });
}

export function extract(archive: string, { offset = 0, size }: SavedTree["entries"][0], file: string): Promise<void> {
  const bytes = size === 0 ? [] : createReadStream(archive, { start: offset, end: offset + size - 1 });
  return pipeline(bytes, createWriteStream(file, { mode: 0o600 }));
}
