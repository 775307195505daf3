import path from "node:path";
import { InputError } from "../errors.ts";
import type { FileBytes } from "./file-bytes.ts";
import { expose, type GdalModule, startGdal, withPointers, withStrings } from "./gdal-module.ts";
import type { DatasetInput } from "./input.ts";

const READ_ONLY_VERBOSE = 0x40;
const [RASTER, VECTOR] = [0x02, 0x04];
const SPOOL = "/spool";

interface SystemJson {
  name?: string;
  id?: { authority: string; code: string | number };
  source_crs?: SystemJson;
}

export interface GdalSystem {
  wkt: string;
  projjson?: SystemJson;
}

/** As ogrinfo describes it. */
export interface GdalLayer {
  name: string;
  featureCount?: number;
  fidColumnName?: string;
  fields: { name: string; type: string; subType?: string }[];
  geometryFields: { coordinateSystem?: GdalSystem | null }[];
}

export interface GdalDataset {
  /** Runs ogr2ogr, or gdal_translate on a raster, and gives the file that it wrote. For results that fit in memory. */
  translate(args: string[], extension: string): Buffer;
  /** The same for results of any size. Gives the path of a scratch file. */
  spool(args: string[], extension: string): string;
  layers(options?: { counted?: boolean }): GdalLayer[];
}

export interface GdalOptions {
  raster?: boolean;
  /** The driver's open options, as NAME=VALUE. */
  open?: string[];
}

let started: Promise<GdalModule> | undefined;
let messages: string[] = [];
let opened = 0;

/** Opens the first of `files` with this driver alone, until `input` is closed. GDAL sees no other file. */
export async function openWithGdal(
  input: DatasetInput,
  files: [name: string, bytes: FileBytes][],
  driver: string,
  { raster = false, open = [] }: GdalOptions = {},
): Promise<GdalDataset> {
  started ??= startGdal((line) => messages.push(line));
  const module = await started;
  const { FS } = module;
  // A geodatabase is its folder, which GDAL knows by the ending.
  const isFolder = driver === "OpenFileGDB";
  const folder = `/datasets/${++opened}${isFolder ? ".gdb" : ""}`;
  for (const made of [folder, SPOOL]) FS.mkdirTree(made);
  input.onClose(() => {
    emptyFolder(module, folder);
    FS.rmdir(folder);
  });
  for (const [name, bytes] of files) expose(module, bytes, `${folder}/${name}`);
  const target = isFolder ? folder : `${folder}/${files[0]?.[0]}`;
  const flags = READ_ONLY_VERBOSE | (raster ? RASTER : VECTOR);
  const handle = checked(
    folder,
    () =>
      withStrings(module, [driver], (drivers) =>
        withStrings(module, open, (options) => call(module, "GDALOpenEx", target, flags, drivers, options, 0)),
      ),
    (dataset) => input.onClose(() => call(module, "GDALClose", dataset)),
  );
  const write = (args: string[], extension: string): string => {
    const output = `${SPOOL}/output${extension}`;
    checked(folder, () => translate(module, handle, raster, args, output));
    return output;
  };
  return {
    translate(args, extension): Buffer {
      try {
        const bytes = FS.readFile(write(args, extension));
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      } finally {
        emptyFolder(module, SPOOL);
      }
    },
    spool(args, extension): string {
      const root = input.scratchFolder();
      FS.mount(module.NODEFS, { root }, SPOOL);
      try {
        return path.join(root, path.posix.basename(write(args, extension)));
      } finally {
        FS.unmount(SPOOL);
      }
    },
    layers({ counted } = {}): GdalLayer[] {
      const args = ["-json", "-so", "-noextent", "-nomd", ...(counted ? [] : ["-nocount"])];
      const options = withStrings(module, args, (array) => call(module, "GDALVectorInfoOptionsNew", array, 0));
      try {
        const text = checked(folder, () => call(module, "GDALVectorInfo", handle, options));
        const { layers } = JSON.parse(module.UTF8ToString(text));
        module._free(text);
        return layers;
      } finally {
        call(module, "GDALVectorInfoOptionsFree", options);
      }
    },
  };
}

function translate(module: GdalModule, dataset: number, raster: boolean, args: string[], output: string): number {
  const tool = raster ? "GDALTranslate" : "GDALVectorTranslate";
  const options = withStrings(module, args, (array) => call(module, `${tool}OptionsNew`, array, 0));
  if (options === 0) return 0;
  const written = raster
    ? call(module, tool, output, dataset, options, 0)
    : withPointers(module, [dataset], (sources) => call(module, tool, output, 0, 1, sources, options, 0));
  call(module, `${tool}OptionsFree`, options);
  if (written !== 0) call(module, "GDALClose", written);
  return written;
}

function call(module: GdalModule, name: string, ...args: (number | string)[]): number {
  const types = args.map((arg) => (typeof arg === "string" ? "string" : "number"));
  return module.ccall(name, "number", types, args);
}

/** GDAL often logs an error and then returns what it has read so far, so any error fails the call. */
function checked(folder: string, work: () => number, keep?: (handle: number) => void): number {
  messages = [];
  const handle = work();
  if (handle !== 0) keep?.(handle);
  const error = /^ERROR \d+: ([\s\S]*?)(?=\n(?:ERROR|Warning) \d+: |(?![\s\S]))/m.exec(messages.join("\n"))?.[1];
  if (error === undefined && handle !== 0) return handle;
  // Some of its messages only name a line of its own source.
  const reason = error?.replace(/^Error occurred in \S+ at line \d+/, "it is damaged") ?? "GDAL cannot read it";
  throw new InputError(reason.replaceAll(`${folder}/`, ""));
}

function emptyFolder({ FS }: GdalModule, folder: string): void {
  for (const name of FS.readdir(folder)) {
    if (name !== "." && name !== "..") FS.unlink(`${folder}/${name}`);
  }
}
