import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { parseJson } from "./json.ts";
import type { Config } from "./schema.ts";

export const CONFIG_NAME = "assay.config.json";

/** The nearest one in or above the first of these folders that has one. */
export function findConfigFile(...folders: string[]): string | undefined {
  for (const start of folders) {
    for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
      if (existsSync(path.join(folder, CONFIG_NAME))) return path.join(folder, CONFIG_NAME);
      if (folder === path.dirname(folder)) break;
    }
  }
  return undefined;
}

export async function loadConfig(file: string): Promise<Config> {
  if (!existsSync(file)) throw new InputError(`${file} does not exist`);
  const value = parseJson(decodeText(readFileSync(file)), file);
  // The schema library is slow to load, and most runs have no configuration.
  const { parseConfig } = await import("./schema.ts");
  return parseConfig(value, file, path.dirname(file));
}
