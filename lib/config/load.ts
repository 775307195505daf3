import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { InputError, messageOf } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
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
  const text = decodeText(readFileSync(file));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const before = text.slice(0, Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0)).split("\n");
    const place = before.join("") === "" ? "" : `:${before.length}:${(before.at(-1) as string).length + 1}`;
    // The parser quotes the text around some faults, and that may be a password.
    const reason = messageOf(error).replace(
      /^(Unexpected token|").*is not valid JSON$/s,
      "a value lacks its double quotes, or a comma is astray",
    );
    throw new InputError(`${file}${place}: not valid JSON: ${reason}`);
  }
  // The schema library is slow to load, and most runs have no configuration.
  const { parseConfig } = await import("./schema.ts");
  return parseConfig(value, file, path.dirname(file));
}
