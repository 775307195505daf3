import { InputError } from "../errors.ts";
import type { FileBytes } from "./file-bytes.ts";
import { expose, type GdalModule, startGdal, withPointers, withStrings } from "./gdal-module.ts";
import type { DatasetInput } from "./input.ts";

const VECTOR_READ_ONLY_VERBOSE = 0x04 | 0x40;

export interface GdalDataset {
  /** Runs ogr2ogr with these arguments, and gives the file that it wrote. For results that fit in memory. */
  translate(args: string[], extension: string): Buffer;
}

let started: Promise<GdalModule> | undefined;
let messages: string[] = [];
let opened = 0;

/** Opens the first of `files` with this driver alone, until `input` is closed. GDAL sees no other file. */
export async function openWithGdal(
  input: DatasetInput,
  files: [name: string, bytes: FileBytes][],
  driver: string,
): Promise<GdalDataset> {
  started ??= startGdal((line) => messages.push(line));
  const module = await started;
  const folder = `/datasets/${++opened}`;
  module.FS.mkdirTree(folder);
  input.onClose(() => removeFolder(module, folder));
  for (const [name, bytes] of files) expose(module, bytes, `${folder}/${name}`);
  const handle = checked(
    folder,
    () =>
      withStrings(module, [driver], (drivers) =>
        module.ccall(
          "GDALOpenEx",
          "number",
          ["string", "number", "number", "number", "number"],
          [`${folder}/${files[0]?.[0]}`, VECTOR_READ_ONLY_VERBOSE, drivers, 0, 0],
        ),
      ),
    (dataset) => input.onClose(() => call(module, "GDALClose", dataset)),
  );
  return {
    translate(args, extension): Buffer {
      const output = `${folder}/output${extension}`;
      try {
        checked(folder, () => translate(module, handle, args, output));
        const bytes = module.FS.readFile(output);
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      } finally {
        if (module.FS.readdir(folder).includes(`output${extension}`)) module.FS.unlink(output);
      }
    },
  };
}

function translate(module: GdalModule, dataset: number, args: string[], output: string): number {
  const options = withStrings(module, args, (array) => call(module, "GDALVectorTranslateOptionsNew", array, 0));
  if (options === 0) return 0;
  const written = withPointers(module, [dataset], (sources) =>
    module.ccall(
      "GDALVectorTranslate",
      "number",
      ["string", "number", "number", "number", "number", "number"],
      [output, 0, 1, sources, options, 0],
    ),
  );
  call(module, "GDALVectorTranslateOptionsFree", options);
  if (written !== 0) call(module, "GDALClose", written);
  return written;
}

function call(module: GdalModule, name: string, ...args: number[]): number {
  return module.ccall(name, "number", Array(args.length).fill("number"), args);
}

/** GDAL often logs an error and then returns what it has read so far, so any error fails the call. */
function checked(folder: string, work: () => number, keep?: (handle: number) => void): number {
  messages = [];
  const handle = work();
  if (handle !== 0) keep?.(handle);
  const error = /^ERROR \d+: ([\s\S]*?)(?=\n(?:ERROR|Warning) \d+: |(?![\s\S]))/m.exec(messages.join("\n"))?.[1];
  if (error === undefined && handle !== 0) return handle;
  throw new InputError((error ?? "GDAL cannot read it").replaceAll(`${folder}/`, ""));
}

function removeFolder({ FS }: GdalModule, folder: string): void {
  for (const name of FS.readdir(folder)) {
    if (name !== "." && name !== "..") FS.unlink(`${folder}/${name}`);
  }
  FS.rmdir(folder);
}
