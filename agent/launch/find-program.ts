import path from "node:path";
import { findPath } from "../../lib/files/find.ts";
import { hasSlash } from "../../lib/files/paths.ts";
import { diskTree, type Tree } from "../../lib/files/tree.ts";

const WINDOWS_PROGRAM = /\.(com|exe|bat|cmd)$/i;

export interface Host {
  tree: Tree;
  env: NodeJS.ProcessEnv;
}

export const thisHost: Host = { tree: diskTree, env: process.env };

/** One of Windows' own, whatever PATH holds. */
export function systemProgram(name: string): string {
  return path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", name);
}

/** A name with a slash is a path from `folder`, and any other is looked for on PATH. */
export async function findProgram({ tree, env }: Host, folder: string, written: string): Promise<string | undefined> {
  const { paths } = tree;
  const names = paths.sep === "\\" ? withExtensions(written, env.PATHEXT) : [written];
  if (hasSlash(written)) {
    for (const name of names) {
      const found = await findPath(tree, folder, name);
      if (found?.kind === "file") return found.path;
    }
    return undefined;
  }
  const places = (env.PATH ?? "").split(paths.delimiter).filter(Boolean);
  const files = places.flatMap((place) => names.map((name) => paths.resolve(folder, unquoted(place), name)));
  for (const file of files) {
    // One broken folder on PATH must not hide the others.
    const entry = await tree.stat(file).catch(() => undefined);
    if (entry?.kind === "file") return file;
  }
  return undefined;
}

function unquoted(place: string): string {
  return place.replace(/^"(.*)"$/, "$1");
}

/** Never the bare name: beside npm.cmd lies a shell script called npm. */
function withExtensions(name: string, pathExt = ".COM;.EXE;.BAT;.CMD"): string[] {
  if (WINDOWS_PROGRAM.test(name)) return [name];
  const runnable = pathExt.split(";").filter((extension) => WINDOWS_PROGRAM.test(extension));
  return runnable.map((extension) => name + extension.toLowerCase());
}
