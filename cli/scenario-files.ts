import { createReadStream, type Stats } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { codeOf, InputError, messageOf } from "../lib/errors.ts";
import { MAX_SCENARIO_BYTES, parseScenario } from "../lib/scenario/parse.ts";
import { firstElementName } from "../lib/scenario/xml/first-element.ts";

/** Files as given, and the scenarios under folders, each once. */
export async function findScenarioFiles(paths: string[]): Promise<string[]> {
  const files = new Map<string, string>();
  for (const given of paths) {
    const found = (await statOf(given)).isDirectory() ? await search(given, new Set()) : [given];
    if (found.length === 0) throw new InputError(`${given} holds no scenario: no .xml file with the root <scenario>`);
    for (const file of found) if (!files.has(path.resolve(file))) files.set(path.resolve(file), file);
  }
  return [...files.values()];
}

/** Reads at most one byte past the size limit, which is enough for the parser to refuse the file. */
export function readScenarioFile(file: string): Promise<Buffer> {
  return buffer(createReadStream(file, { end: MAX_SCENARIO_BYTES })).catch(unreadable(file));
}

async function search(folder: string, visited: Set<string>): Promise<string[]> {
  const real = await realpath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const found: string[] = [];
  for (const name of (await readdir(folder).catch(unreadable(folder))).sort()) {
    const entry = path.join(folder, name);
    // "._name.xml" is what macOS leaves beside a file on a foreign disk.
    const isXml = /\.xml$/i.test(name) && !name.startsWith("._");
    const stats = isXml ? await statOf(entry) : await stat(entry).catch(() => undefined);
    if (stats?.isDirectory()) {
      if (!name.startsWith(".") && name !== "node_modules") found.push(...(await search(entry, visited)));
    } else if (isXml && stats?.isFile() && (await mayBeScenario(entry))) found.push(entry);
  }
  return found;
}

/** Broken XML counts, since a damaged scenario must not drop out of a run unseen. */
async function mayBeScenario(file: string): Promise<boolean> {
  const bytes = await readScenarioFile(file);
  const first = firstElementName(bytes);
  if (first === undefined || first.toLowerCase() === "scenario") return true;
  if (bytes.length > MAX_SCENARIO_BYTES) return false;
  const { root } = parseScenario(bytes, { file });
  return root === undefined || root === "scenario";
}

const statOf = (file: string): Promise<Stats> => stat(file).catch(unreadable(file));

const unreadable =
  (file: string) =>
  (error: unknown): never => {
    const reason = codeOf(error) === "ENOENT" ? "does not exist" : `cannot be read: ${messageOf(error)}`;
    throw new InputError(`${file} ${reason}`);
  };
