import path from "node:path";
import { InputError } from "../errors.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "./input.ts";

/** Letter case is ignored, but decides between files that differ in nothing else. */
export function partOf(files: DatasetFile[], stem: string, extension: string): DatasetFile | undefined {
  const fitting = files.filter((file) => file.name.toLowerCase() === (stem + extension).toLowerCase());
  const exact = fitting.filter((file) => stemOf(file.name) === stem);
  const chosen = exact.length > 0 ? exact : fitting;
  if (chosen.length > 1)
    throw new InputError(`${chosen.map((file) => file.name).join(" and ")} differ only in letter case`);
  return chosen[0];
}

export function requiredPart(files: DatasetFile[], stem: string, extension: string): DatasetFile {
  const file = partOf(files, stem, extension);
  if (!file) throw new InputError(`${stem}${extension} is missing`);
  return file;
}

export function onlyFile(input: DatasetInput, format: string): DatasetFile {
  if (input.kind !== "file") throw new InputError(`it is a ${input.kind}, not a ${format} file`);
  return { name: path.basename(input.path), path: input.path };
}
