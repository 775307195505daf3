import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { FileBytes } from "./file-bytes.ts";
import { GDAL_FILES } from "./gdal-files.ts";

interface MemoryFile {
  usedBytes: number;
  stream_ops: Record<string, unknown>;
}

/** The parts of the Emscripten module that are used. */
export interface GdalModule {
  ccall(name: string, returns: "number" | null, types: ("number" | "string")[], args: (number | string)[]): number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  setValue(pointer: number, value: number, type: "i32"): void;
  lengthBytesUTF8(text: string): number;
  stringToUTF8(text: string, pointer: number, bytes: number): void;
  UTF8ToString(pointer: number): string;
  NODEFS: unknown;
  FS: {
    mount(type: unknown, options: { root: string }, at: string): void;
    unmount(at: string): void;
    mkdirTree(path: string): void;
    create(path: string, mode: number): MemoryFile;
    readdir(path: string): string[];
    readFile(path: string): Uint8Array;
    unlink(path: string): void;
    rmdir(path: string): void;
  };
}

const ENVIRONMENT = {
  PROJ_LIB: "/usr/share/proj",
  GDAL_DATA: "/usr/share/gdal",
  GDAL_NUM_THREADS: "0",
  GDAL_PAM_ENABLED: "NO",
  // GDAL falls silent after 1,000 errors, and a silent error would pass for a result.
  CPL_MAX_ERROR_REPORTS: "-1",
  GML_FIELDTYPES: "ALWAYS_STRING",
  OGR_SQLITE_SYNCHRONOUS: "OFF",
  OGR_SQLITE_STATIC_VIRTUAL_OGR: "NO",
};

/** Starts the WebAssembly by its own loader. The package's wrapper finds files only relative to the current folder. */
export async function startGdal(onMessage: (line: string) => void): Promise<GdalModule> {
  const load = createRequire(import.meta.url);
  const locate = (file: string): string => load.resolve(`gdal3.js/${file}`);
  const module: GdalModule = await load(locate(GDAL_FILES.loader))({
    locateFile: (name: string) => locate(name.endsWith(".wasm") ? GDAL_FILES.wasm : GDAL_FILES.data),
    getPreloadedPackage: (file: string) => readFileSync(file).buffer,
    preRun: [({ ENV }: { ENV: object }) => Object.assign(ENV, ENVIRONMENT)],
    print: onMessage,
    printErr: onMessage,
  });
  // It would lend well-known schemas to a GML file, and GDAL skips the features that a schema does not know.
  module.FS.unlink(`${ENVIRONMENT.GDAL_DATA}/gml_registry.xml`);
  module.ccall("GDALAllRegister", null, [], []);
  return module;
}

/**
 * Shows GDAL one file, read-only and without a copy. No folder of the user's is ever mounted, so GDAL
 * can neither reach another file nor write beside this one.
 */
export function expose(module: GdalModule, file: FileBytes, at: string): void {
  const node = module.FS.create(at, 0o444);
  node.usedBytes = file.size;
  node.stream_ops = {
    llseek: node.stream_ops.llseek,
    read: (_stream: unknown, heap: Int8Array, offset: number, length: number, position: number) =>
      file.read(Buffer.from(heap.buffer, offset, length), position),
  };
}

/** Lends `use` a null-terminated array of C strings. */
export function withStrings<T>(module: GdalModule, strings: string[], use: (array: number) => T): T {
  const pointers = strings.map((text) => {
    const bytes = module.lengthBytesUTF8(text) + 1;
    const pointer = module._malloc(bytes);
    module.stringToUTF8(text, pointer, bytes);
    return pointer;
  });
  try {
    return withPointers(module, pointers, use);
  } finally {
    for (const pointer of pointers) module._free(pointer);
  }
}

export function withPointers<T>(module: GdalModule, pointers: number[], use: (array: number) => T): T {
  const array = module._malloc(4 * (pointers.length + 1));
  for (const [index, pointer] of [...pointers, 0].entries()) module.setValue(array + 4 * index, pointer, "i32");
  try {
    return use(array);
  } finally {
    module._free(array);
  }
}
