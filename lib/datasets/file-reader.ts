import path from "node:path";
import { InputError } from "../errors.ts";
import { extensionOf, type FormatName, formatNamed, formatOfFile } from "./catalog.ts";
import type { Dataset, Layer, Reader } from "./dataset.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "./input.ts";
import type { ReadOptions } from "./read-options.ts";

/** One file of a dataset, as one source reads it. */
export interface SourceFile extends DatasetFile {
  /** Its name without folder or extension. */
  stem: string;
  options: ReadOptions;
  input: DatasetInput;
  /** Shares work among the sources that read this file with the same options. */
  once<T>(key: string, work: () => T | Promise<T>): Promise<T>;
}

export interface FileFormat {
  layersOf(file: SourceFile): Promise<Layer[]>;
}

/** For a format whose every file stands alone. A folder or zip holds the layers of all its files of that format. */
export function fileReader(format: FormatName, load: () => Promise<FileFormat>): Reader {
  const extensions: readonly string[] = formatNamed(format)?.extensions ?? [];
  const isOfFormat = ({ name }: DatasetFile): boolean =>
    extensions.includes(extensionOf(name)) && !path.posix.basename(name).startsWith("~$");
  return {
    async recognizes(input): Promise<boolean> {
      const files = await input.files();
      if (!files.some(isOfFormat)) return false;
      // A PDF beside data is its documentation. Other data would be left out in silence.
      const other = files.find(({ name }) => ![undefined, format, "PDF2D"].includes(formatOfFile(name)?.name));
      if (other && format !== "PDF2D") {
        throw new InputError(`it holds ${format} files and ${other.name}. Set format on the source`);
      }
      return !other;
    },

    async open(input, options): Promise<Dataset> {
      const all = await input.files();
      const { layersOf } = await load();
      if (input.kind === "file") return { layers: await layersOf(sourceFile(all[0] as DatasetFile, input, options)) };
      const files = extensions.length > 0 ? all.filter(isOfFormat) : all;
      if (files.length === 0) throw new InputError(`it holds no ${format} file`);
      const layers: Layer[] = [];
      for (const file of files) {
        const own = await layersOf(sourceFile(file, input, options)).catch(failingIn(file));
        layers.push(...own.map((layer) => asPartOf(input, file, layer)));
      }
      return { layers };
    },
  };
}

function sourceFile(file: DatasetFile, input: DatasetInput, options: ReadOptions): SourceFile {
  const { encoding, delimiter, decimal, header, skip, footer } = options;
  return {
    ...file,
    stem: path.posix.basename(stemOf(file.name)),
    options,
    input,
    once: (key, work) =>
      input.once(JSON.stringify([key, file.name, encoding, delimiter, decimal, header, skip, footer]), work),
  };
}

const failingIn =
  (file: DatasetFile) =>
  (error: unknown): never => {
    throw error instanceof InputError ? new InputError(`${file.name}: ${error.message}`) : error;
  };

/** Among several files, an error must say which one it is about. */
function asPartOf(input: DatasetInput, file: DatasetFile, layer: Layer): Layer {
  const fail = failingIn(file);
  return {
    ...layer,
    files: input.kind === "folder" ? [file.name] : undefined,
    attributes: () => layer.attributes().catch(fail),
    count: () => layer.count().catch(fail),
    geometryCounts: () => layer.geometryCounts().catch(fail),
    records: (...range) => layer.records(...range).catch(fail),
    async *scan(...request): ReturnType<Layer["scan"]> {
      try {
        yield* layer.scan(...request);
      } catch (error) {
        fail(error);
      }
    },
  };
}
