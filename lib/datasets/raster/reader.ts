import type { Reader } from "../dataset.ts";
import { headOf } from "../file-bytes.ts";

const SIGNATURE = /^(4949(2a|2b)00|4d4d00(2a|2b))/;

export const geotiffReader: Reader = {
  recognizes: async (input) => input.kind === "file" && SIGNATURE.test(headOf(input.path).toString("hex", 0, 4)),
  open: (input) => input.once("geotiff", async () => (await import("./geotiff.ts")).openGeotiff(input)),
};
