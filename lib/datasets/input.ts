import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../errors.ts";
import { companionsOf, extensionOf } from "./catalog.ts";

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
    else if (stats.isFile()) this.kind = extensionOf(location) === ".zip" ? "zip" : "file";
    else throw new InputError("it is neither a file nor a folder");
  }

  /** A file followed by its companions, the files directly in a folder, or all those in a zip. */
  files(): Promise<DatasetFile[]> {
    return this.once("files", async () => {
      if (this.kind === "file") return withCompanions(this.path);
      const files =
        this.kind === "zip"
          ? await (await import("./zip.ts")).unzip(this.path, this.#scratch)
          : filesIn(this.path, () => true);
      return files.filter(({ name }) => !/(^|\/)(__MACOSX\/|\._)/.test(name));
    });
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
