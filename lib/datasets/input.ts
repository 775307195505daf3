import { constants, copyFileSync, linkSync, mkdirSync, mkdtempSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../errors.ts";
import { companionsOf, extensionOf } from "./catalog.ts";
import { type FileBytes, openBytes } from "./file-bytes.ts";

export interface DatasetFile {
  /** Within the folder or the archive, with forward slashes. */
  name: string;
  /** Where it can be read. Never shown, since it may be temporary. */
  path: string;
}

/** One look at a file, folder or zip, shared by all the sources that name it. Nothing outlives `close`. */
export class DatasetInput {
  readonly path: string;
  readonly kind: "file" | "folder" | "zip";
  readonly #scratch: string;
  readonly #results = new Map<string, Promise<unknown>>();
  readonly #cleanups: (() => void)[] = [];

  /** `scratch` is made if it is needed, and is the caller's to remove. */
  constructor(location: string, scratch: string) {
    this.path = location;
    this.#scratch = scratch;
    const stats = statSync(location);
    if (stats.isDirectory()) this.kind = "folder";
    else if (stats.isFile()) this.kind = /\.(zip|kmz)$/i.test(location) ? "zip" : "file";
    else throw new InputError("it is neither a file nor a folder");
  }

  /** A file followed by its companions, the files directly in a folder, or all those in a zip. */
  files(): Promise<DatasetFile[]> {
    return this.once("files", async () => {
      if (this.kind === "file") return withCompanions(this.path);
      const files =
        this.kind === "zip"
          ? await (await import("./zip.ts")).unzip(this.path, this.scratchFolder())
          : filesIn(this.path, () => true);
      return files.filter(({ name }) => !/(^|\/)(__MACOSX\/|\._)/.test(name));
    });
  }

  /** A file or folder of this zip, under its own name and with its companions. It closes with the zip. */
  member(name: string): Promise<DatasetInput> {
    return this.once(`member ${name}`, async () => {
      const files = await this.files();
      const isFile = files.some((file) => file.name === name);
      const inside = isFile ? path.posix.dirname(name) : name;
      const folder = this.scratchFolder();
      for (const file of files) {
        const isWanted = !isFile || file.name.toLowerCase().startsWith(stemOf(name).toLowerCase());
        if (isWanted && path.posix.dirname(file.name) === inside) place(file, folder);
      }
      return this.nested(isFile ? path.join(folder, harmlessName(name)) : folder);
    });
  }

  /** A look at a scratch file, which closes with this one. */
  nested(location: string): DatasetInput {
    const input = new DatasetInput(location, this.#scratch);
    this.onClose(() => input.close());
    return input;
  }

  /** A new, empty folder, which goes when the dataset does. */
  scratchFolder(): string {
    mkdirSync(this.#scratch, { recursive: true, mode: 0o700 });
    return mkdtempSync(path.join(this.#scratch, "part-"));
  }

  /** The file's bytes, open until the dataset is closed. */
  bytesOf(file: string): FileBytes {
    const bytes = openBytes(file);
    this.onClose(bytes.close);
    return bytes;
  }

  once<T>(key: string, work: () => T | Promise<T>): Promise<T> {
    if (!this.#results.has(key)) this.#results.set(key, Promise.resolve().then(work));
    return this.#results.get(key) as Promise<T>;
  }

  onClose(cleanup: () => void): void {
    this.#cleanups.unshift(cleanup);
  }

  close(): void {
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }
}

export function stemOf(name: string): string {
  return name.slice(0, name.length - extensionOf(name).length);
}

/** Without its folders, and without what Windows would take for a drive, a stream or a device. */
function harmlessName(name: string): string {
  const base = path.posix.basename(name);
  if (process.platform !== "win32") return base;
  return base.replace(/[<>:"|?*\\]/g, "_").replace(/^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i, "_");
}

function place(file: DatasetFile, folder: string): void {
  const target = path.join(folder, harmlessName(file.name));
  try {
    linkSync(file.path, target);
  } catch {
    // Not every file system has links.
    copyFileSync(file.path, target, constants.COPYFILE_EXCL);
  }
}

function withCompanions(file: string): DatasetFile[] {
  const own = path.basename(file);
  const wanted = companionsOf(own).map((ending) => (stemOf(own) + ending).toLowerCase());
  return [{ name: own, path: file }, ...filesIn(path.dirname(file), (name) => wanted.includes(name.toLowerCase()))];
}

function filesIn(folder: string, wanted: (name: string) => boolean): DatasetFile[] {
  return (
    readdirSync(folder)
      .filter(wanted)
      .sort()
      .map((name) => ({ name, path: path.join(folder, name) }))
      // A broken link stays in the list, so that reading it is an error and not a smaller count.
      .filter((file) => statSync(file.path, { throwIfNoEntry: false })?.isFile() ?? true)
  );
}
