import { lstat, readdir, realpath, rm } from "node:fs/promises";
import path from "node:path";
import { messageOf } from "../lib/errors.ts";
import { unlessMissing } from "../lib/files/disk.ts";
import { findMatches, hasWildcard } from "../lib/files/find.ts";
import { hostPath, isWithin, splitPath } from "../lib/files/paths.ts";
import { diskTree } from "../lib/files/tree.ts";
import type { Visit } from "./visit.ts";

const MAX_FILES_PER_PATTERN = 20;

type Where = Pick<Visit, "folder" | "policy">;

export class DeleteError extends Error {
  override name = "DeleteError";
}

/** Deletes nothing unless every pattern is acceptable. */
export async function deleteMatches(where: Where, patterns: string[], attribute: string): Promise<void> {
  const doomed = new Set<string>();
  for (const pattern of patterns) {
    const matches = await deletable(where, pattern).catch((error: unknown) => {
      throw new DeleteError(`${attribute} deleted nothing: ${messageOf(error)}`);
    });
    for (const match of matches) doomed.add(match);
  }
  for (const file of doomed) {
    // On Windows a virus scanner often holds a new file for a moment.
    await rm(file, { recursive: true, force: true, maxRetries: 3 }).catch((error: unknown) => {
      throw new DeleteError(`${attribute} could not delete ${file}: ${messageOf(error)}`);
    });
  }
}

/** Gives the pattern's matches. The policy must allow the pattern itself too, even while nothing matches. */
export async function requireDeletable({ folder, policy }: Where, pattern: string): Promise<string[]> {
  const { start, names } = splitPath(path, folder, pattern);
  // Windows cannot be asked about a name with a wildcard.
  await policy.require("delete", path.join(start, ...names.map((name) => name.replace(/[*?]/g, "…"))));
  const matches = await findMatches(diskTree, folder, pattern);
  for (const match of matches) await policy.require("delete", match);
  return matches;
}

async function deletable(where: Where, pattern: string): Promise<string[]> {
  const { folder } = where;
  const matches = await requireDeletable(where, pattern);
  if (matches.length === 0) return [];
  const boundary = await boundaryOf(folder, pattern, matches[0] as string);
  let files = 0;
  for (const match of matches) {
    const real = path.join(await realpath(path.dirname(match)), path.basename(match));
    if (isWithin(path, real, folder)) throw new Error(`${pattern} would delete the scenario's own folder`);
    if (!isWithin(path, boundary, real)) {
      throw new Error(`${pattern} leads through a link to ${real}; to delete there, write that path`);
    }
    files += await countFiles(match);
    if (files > MAX_FILES_PER_PATTERN) throw new Error(`${pattern} matches more than ${MAX_FILES_PER_PATTERN} files`);
  }
  return matches;
}

/** What no link may lead out of: the scenario's folder, or the folder that a pattern outside it spells out. */
async function boundaryOf(folder: string, pattern: string, match: string): Promise<string> {
  if (isWithin(path, folder, hostPath(path, folder, pattern))) return folder;
  const { start, names } = splitPath(path, folder, pattern);
  const spelledOut = names.findIndex((name, index) => hasWildcard(name) || index === names.length - 1);
  const realNames = path.relative(start, match).split(path.sep);
  return realpath(path.join(start, ...realNames.slice(0, spelledOut)));
}

/** Stops once past the limit. A link is one file, whatever it points to. */
async function countFiles(file: string): Promise<number> {
  const stats = await unlessMissing(lstat(file));
  if (!stats?.isDirectory()) return stats ? 1 : 0;
  let count = 0;
  for (const name of await readdir(file)) {
    count += await countFiles(path.join(file, name));
    if (count > MAX_FILES_PER_PATTERN) break;
  }
  return count;
}
