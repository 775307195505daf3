import { readdir, stat } from "node:fs/promises";
import path, { type PlatformPath } from "node:path";
import type { Manifest } from "../run/job.ts";
import { unlessMissing } from "./disk.ts";

export interface Entry {
  kind: "file" | "folder" | "other";
  size: number;
  modifiedMs: number;
}

/** Folders and files by absolute path, on a disk or in a manifest. Links are followed. */
export interface Tree {
  paths: PlatformPath;
  /** Sorted names. Empty for what is not a folder. */
  list(folder: string): Promise<string[]>;
  stat(file: string): Promise<Entry | undefined>;
}

export const diskTree: Tree = {
  paths: path,
  list: async (folder) => ((await unlessMissing(readdir(folder))) ?? []).sort(),
  stat: async (file) => {
    const stats = await unlessMissing(stat(file));
    if (!stats) return undefined;
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
    return { kind, size: stats.size, modifiedMs: stats.mtimeMs };
  },
};

/** The snapshot's top is `/`. */
export function manifestTree(manifest: Manifest): Tree {
  const paths = path.posix;
  const files = new Map<string, Entry>();
  const folders = new Map<string, Set<string>>();
  for (const { path: relative, size, modifiedMs } of manifest.files) {
    const file = paths.resolve("/", relative);
    if (!relative.endsWith("/")) files.set(file, { kind: "file", size, modifiedMs });
    for (let child = file; child !== "/"; child = paths.dirname(child)) {
      const parent = paths.dirname(child);
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(paths.basename(child)));
    }
  }
  return {
    paths,
    list: async (folder) => [...(folders.get(folder) ?? [])].sort(),
    stat: async (file) => (folders.has(file) ? { kind: "folder", size: 0, modifiedMs: 0 } : files.get(file)),
  };
}
