import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import type { Dataset } from "../../datasets/dataset.ts";
import type { DatasetInput } from "../../datasets/input.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { requireWhole } from "./layers.ts";

const ALGORITHMS = ["sha256", "sha512", "sha1", "md5"];

function algorithmOf(params: string | undefined): string {
  const algorithm = params?.trim().toLowerCase().replace("-", "") || "sha256";
  if (ALGORITHMS.includes(algorithm)) return algorithm;
  throw new InputError(`requestparams may be one of ${ALGORITHMS.join(", ")}, and not "${params}"`);
}

export async function fileChecksum(file: string, params: string | undefined): Promise<string> {
  const hash = createHash(algorithmOf(params));
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest("hex");
}

/** Of several files, it is the checksum of what sha256sum prints for them. A .shp alone would miss the attributes. */
export async function checksum(dataset: Dataset, { requestParams, layer }: DatafileSource): Promise<ObservedValue> {
  if (layer !== undefined) throw new InputError("checksum() covers the whole dataset, and takes no layer");
  await requireWhole(dataset.layers.filter(({ onlyByName }) => !onlyByName));
  const files = (await (dataset.input as DatasetInput).files()).filter(({ name }) => !name.endsWith(".lock"));
  const [first] = files;
  if (first && files.length === 1) return { value: await fileChecksum(first.path, requestParams) };
  const hash = createHash(algorithmOf(requestParams));
  for (const { name, path } of files.toSorted((one, other) => (one.name < other.name ? -1 : 1))) {
    hash.update(`${await fileChecksum(path, requestParams)}  ${name}\n`);
  }
  return { value: hash.digest("hex"), reading: `checksum of ${files.length} files` };
}
