import { readFile } from "node:fs/promises";
import path from "node:path";
import type { ScenarioFiles } from "../datasets/cobol/load-copybooks.ts";
import type { CobolOptions } from "../datasets/cobol/options.ts";
import { InputError } from "../errors.ts";
import { locate, locateInManifest } from "../files/locate.ts";
import { diskTree } from "../files/tree.ts";
import { sourcesOf } from "../scenario/check-sources.ts";
import type { Check, Source } from "../scenario/model.ts";
import type { Manifest } from "./job.ts";
import { requireJson } from "./json-objects.ts";
import { keys } from "./keys.ts";
import type { Plan } from "./plan.ts";
import type { Objects } from "./ports.ts";

export const filesOnDisk = (folder: string): ScenarioFiles => ({
  locate: (request) => locate(diskTree, folder, request),
  read: (parent, file) => readFile(path.join(parent, file)),
});

export function filesOfRun(objects: Objects, runId: string, { folder }: Plan): ScenarioFiles {
  if (folder.kind === "in-place") return filesOnDisk(folder.path);
  let manifest: Promise<Manifest> | undefined;
  return {
    async locate(request): ReturnType<ScenarioFiles["locate"]> {
      manifest ??= requireJson<Manifest>(objects, keys.manifest(runId));
      return locateInManifest(await manifest, folder.path, request);
    },
    async read(parent, file): Promise<Uint8Array> {
      const bytes = await objects.read(keys.input(runId, path.posix.join(parent, file)));
      if (!bytes) throw new InputError(`the copybook ${file} is gone from the run's snapshot`);
      return bytes;
    },
  };
}

/** The source as its reader needs it: a COBOL one has the text of its copybooks. */
export async function withCopybooks<S extends Source>(
  source: S,
  files: ScenarioFiles,
  loaded = new Map<string, CobolOptions["copybooks"]>(),
): Promise<S> {
  if (source.type !== "datafile" || source.copybook === undefined) return source;
  const key = JSON.stringify([source.copybook, source.copypath]);
  const { loadCopybooks } = await import("../datasets/cobol/load-copybooks.ts");
  if (!loaded.has(key)) loaded.set(key, await loadCopybooks(files, source));
  return { ...source, copybooks: loaded.get(key) };
}

/** A test's checks, of which those that a lane reads have their copybooks. */
export async function checksWithCopybooks(checks: Check[], read: number[], files: ScenarioFiles): Promise<Check[]> {
  const loaded = new Map<string, CobolOptions["copybooks"]>();
  const result = [...checks];
  for (const index of new Set(read)) {
    const sources: Source[] = [];
    const check = checks[index] as Check;
    for (const source of sourcesOf(check)) sources.push(await withCopybooks(source, files, loaded));
    const [source, ...others] = sources;
    result[index] = { ...check, source, ...("others" in check && { others }) } as Check;
  }
  return result;
}
