import type { Dataset } from "../dataset.ts";
import type { DatasetInput } from "../input.ts";
import { onlyFile } from "../parts.ts";
import type { ReadOptions } from "../read-options.ts";
import { describe } from "./description.ts";
import { cobolLayer } from "./layer.ts";
import { layoutTable } from "./layout-table.ts";

export async function openCobol(input: DatasetInput, options: ReadOptions): Promise<Dataset> {
  const description = describe(options);
  const file = await input.once("cobol bytes", () => input.bytesOf(onlyFile(input, "COBOL").path));
  return {
    layers: description.types.map((type) => cobolLayer(file, description, type, options)),
    layout: () => layoutTable([...new Set(description.types.map(({ shape }) => shape.record))]),
  };
}
