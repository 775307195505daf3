import { lstat, realpath, rm } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { InputError } from "../../lib/errors.ts";
import { readHead, unlessMissing } from "../../lib/files/disk.ts";
import { findPath } from "../../lib/files/find.ts";
import { hostPath, isWithin } from "../../lib/files/paths.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { extract, readTree, writeArchive } from "../../lib/protection/archive.ts";
import { type Changes, type Rows, recordChanges } from "../../lib/protection/changes.ts";
import { csvRows } from "../../lib/protection/csv-rows.ts";
import { fileChanges, listTree } from "../../lib/protection/file-tree.ts";
import type { PathProtection } from "../../lib/protection/model.ts";
import { realFolder, requireUnmoved, restoreTree } from "../../lib/protection/restore-tree.ts";
import type { Visit } from "../visit.ts";
import type { CopyKind } from "./kind.ts";

const HOMES = /^(\/root|(\/home|\/Users|[a-z]:\\Users)([/\\][^/\\]+)?)$/i;
const SQLITE_NAME = /\.(sqlite3?|db3?|gpkg)$/i;
const SQLITE_HEAD = "SQLite format 3";
const NO_ROWS: Rows = { columns: [], rows: [] };

async function whyRefused(target: string, { runFolder }: Visit, isTemporary: boolean): Promise<string | undefined> {
  const store = await realpath(path.resolve(runFolder, "../.."));
  if (path.dirname(target) === target) return "it is a root folder";
  if (HOMES.test(target) || isWithin(path, target, await realFolder(homedir()))) return "it is or holds a home folder";
  if (isWithin(path, target, store)) return `it holds Assay's own files, in ${store}`;
  return isWithin(path, store, target) && !isTemporary ? `it is among Assay's own files, in ${store}` : undefined;
}

/** A database's journals hold part of its content, and one that outlived it would corrupt it. */
async function namesOf(target: string, isFile: boolean): Promise<string[]> {
  const isSqlite = isFile ? String(await readHead(target, SQLITE_HEAD.length)) === SQLITE_HEAD : false;
  const endings = isSqlite || SQLITE_NAME.test(target) ? ["", "-wal", "-shm", "-journal"] : [""];
  return endings.map((ending) => path.basename(target) + ending);
}

export const paths: CopyKind = {
  async save({ protections }, file, visit): Promise<void> {
    const { folder, policy, runFolder, signal } = visit;
    const { path: written, key } = protections[0] as PathProtection;
    const named = (await findPath(diskTree, folder, written))?.path ?? hostPath(path, folder, written);
    const parent = await realFolder(path.dirname(named));
    const target = path.join(parent, path.basename(named));
    const isTemporary = isWithin(path, path.join(await realpath(runFolder), "files"), target);
    const refusal = await whyRefused(target, visit, isTemporary);
    if (refusal) throw new InputError(refusal);
    if (isWithin(path, folder, named) && !isWithin(path, folder, target)) {
      throw new InputError(`it leads through a link to ${target}. To protect that, write its path`);
    }
    await policy.require("read", target);
    const stats = await unlessMissing(lstat(target));
    if (stats?.isSymbolicLink()) throw new InputError("it is a link, which is not followed. Write its target's path");
    if (stats?.isDirectory() && key.length > 0) throw new InputError("it is a folder, and only a CSV file has a key");

    const names = await namesOf(target, stats?.isFile() === true);
    for (const name of names) {
      for (const rule of ["read", "write", "delete"] as const) await policy.require(rule, path.join(parent, name));
    }
    const entries = await listTree(parent, names);
    for (const { type, path: name } of entries) {
      if (type === "special") throw new InputError(`${name} is a device, a socket or a pipe`);
      if (type !== "link") await policy.require("write", path.join(parent, name));
    }
    await writeArchive(file, { formatVersion: 1, parent, names, isTemporary, entries }, signal);
  },

  async changes(_copy, protection, file): Promise<Changes> {
    const tree = readTree(file);
    await requireUnmoved(tree.parent);
    const { key, encoding, delimiter } = protection as PathProtection;
    if (key.length === 0) return fileChanges(tree);
    const name = tree.names[0] as string;
    const read = (from: string): Promise<Rows> => csvRows({ name, path: from }, { encoding, delimiter });
    const [entry] = tree.entries;
    const [old, current] = [`${file}.before`, path.join(tree.parent, name)];
    const stats = await unlessMissing(lstat(current));
    if (stats && !stats.isFile()) throw new InputError("it is not a file any more");
    try {
      if (entry) await extract(file, entry, old);
      return recordChanges(entry ? await read(old) : NO_ROWS, stats ? await read(current) : NO_ROWS, key);
    } finally {
      await rm(old, { force: true });
    }
  },

  async restore(_copy, file, { policy }, isRecovery): Promise<void> {
    const tree = readTree(file);
    if (!(isRecovery && tree.isTemporary)) await restoreTree(file, tree, policy.require);
  },
};
