import { InputError } from "../errors.ts";
import type { Reader } from "./dataset.ts";

export function whyNoFfs(where: string): string {
  return `only FME can read an FFS file. Make a workspace that reads $(SOURCE) and writes a GeoPackage into the folder $(DESTINATION), and name it as "ffs" ${where} assay.config.json. See docs/databases.md`;
}

/** A run has its host convert the file, and never comes here. */
export const ffsReader: Reader = {
  recognizes: async () => false,
  open: () =>
    Promise.reject(
      new InputError("only FME can read an FFS file. A check can have it converted: see docs/databases.md"),
    ),
};
