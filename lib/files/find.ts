import { codeOf, InputError } from "../errors.ts";
import { foldName, hostPath, isWithin, splitPath, withForwardSlashes } from "./paths.ts";
import type { Entry, Tree } from "./tree.ts";

export interface Found extends Entry {
  path: string;
}

interface Search {
  tree: Tree;
  folder: string;
  written: string;
  wildcards: boolean;
}

/** The path as written, or else the only one that differs from it in letter case. */
export async function findPath(tree: Tree, folder: string, written: string): Promise<Found | undefined> {
  const exact = hostPath(tree.paths, folder, written);
  const [path] = (await tree.stat(exact)) ? [exact] : await search({ tree, folder, written, wildcards: false });
  const entry = path === undefined ? undefined : await tree.stat(path);
  return entry && { ...entry, path: path as string };
}

/** All that a pattern with `*` and `?` matches, in any letter case. */
export function findMatches(tree: Tree, folder: string, pattern: string): Promise<string[]> {
  return search({ tree, folder, written: pattern, wildcards: true });
}

export function hasWildcard(name: string): boolean {
  return /[*?]/.test(name);
}

export function ambiguity(written: string, candidates: string[]): InputError {
  return new InputError(
    `${written} could be ${candidates.join(" or ")}, which differ only in letter case; rename or remove one`,
  );
}

function search({ tree, folder, written, wildcards }: Search): Promise<string[]> {
  const { paths } = tree;
  const shown = (file: string): string =>
    isWithin(paths, folder, file) ? withForwardSlashes(paths.relative(folder, file)) : file;

  const descend = async (from: string, [name, ...rest]: string[]): Promise<string[]> => {
    if (name === undefined) return [from];
    const isPattern = wildcards && hasWildcard(name);
    const children = isPattern
      ? (await tree.list(from)).filter((child) => fitsPattern(name, child))
      : await spellingsOf(tree, from, name);
    const branches: string[][] = [];
    for (const child of children) {
      const below = await descend(paths.join(from, child), rest);
      if (below.length > 0) branches.push(below);
    }
    if (!isPattern && branches.length > 1) throw ambiguity(written, branches.flat().map(shown));
    return branches.flat();
  };

  const { start, names } = splitPath(paths, folder, written);
  return descend(start, names);
}

/** The real names that `name` may stand for in a folder. */
export async function spellingsOf(tree: Tree, folder: string, name: string): Promise<string[]> {
  const children = await tree.list(folder).catch((error: unknown) => {
    if (["EACCES", "EPERM"].includes(codeOf(error) ?? "")) return [];
    throw error;
  });
  const folded = foldName(name);
  const fitting = children.filter((child) => foldName(child) === folded);
  // A folder that cannot be listed may still be passed through, and Windows does not list short names.
  return fitting.length === 0 && (await tree.stat(tree.paths.join(folder, name))) ? [name] : fitting;
}

/** Not a regular expression, on which a pattern with many stars would backtrack without end. */
export function fitsPattern(pattern: string, name: string): boolean {
  if (name.startsWith(".") && !pattern.startsWith(".")) return false;
  const letters = [...foldName(name)];
  let reached = [true, ...letters.map(() => false)];
  for (const symbol of foldName(pattern)) {
    const before = reached;
    const first = before.indexOf(true);
    if (first < 0) return false;
    reached = before.map((_, end) =>
      symbol === "*" ? end >= first : before[end - 1] === true && (symbol === "?" || symbol === letters[end - 1]),
    );
  }
  return reached.at(-1) === true;
}
