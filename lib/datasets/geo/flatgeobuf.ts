import { InputError } from "../../errors.ts";
import type { Reader } from "../dataset.ts";
import { headOf } from "../file-bytes.ts";
import { openWithGdal } from "../gdal.ts";
import { type DatasetInput, stemOf } from "../input.ts";
import { onlyFile } from "../parts.ts";
import { copiedLayer } from "./copied-layer.ts";

const isFlatGeobuf = (input: DatasetInput): boolean =>
  input.kind === "file" && /^fgb.fgb/s.test(headOf(input.path).toString("latin1"));

export const flatgeobufReader: Reader = {
  recognizes: async (input) => isFlatGeobuf(input),

  open: (input, { encoding }) =>
    input.once(`flatgeobuf ${encoding}`, async () => {
      const file = onlyFile(input, "FlatGeobuf");
      if (!isFlatGeobuf(input)) throw new InputError("it is truncated, or not a FlatGeobuf file");
      const gdal = await openWithGdal(input, [[`${stemOf(file.name)}.fgb`, input.bytesOf(file.path)]], "FlatGeobuf");
      const described = gdal.layers({ counted: true });
      if (described.length === 0) throw new InputError("it is truncated within its header");
      return {
        layers: described.map((one) => copiedLayer(input, gdal, one, { declared: one.featureCount, encoding })),
      };
    }),
};
