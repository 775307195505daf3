import path from "node:path";
import type { Kind } from "../draft.ts";
import { sameValue } from "../elements.ts";

const HINT = "Assay cannot read inside this file, so any change to its bytes fails.";

export const file: Kind = async (input, drafting) => {
  const label = `${path.basename(input.file)} keeps its bytes`;
  return { checks: [await sameValue(input, drafting, label, { type: "file", request: "checksum()" }, HINT)] };
};
