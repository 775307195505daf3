import path from "node:path";
import { concurrently } from "../concurrently.ts";
import { InputError } from "../errors.ts";
import { locateInManifest } from "../files/locate.ts";
import type { Source } from "../scenario/model.ts";
import type { Buckets } from "./bucket-sources.ts";
import type { Collected, CollectedDataset, JobReport, Manifest, ReadAs } from "./job.ts";
import { requireJson } from "./json-objects.ts";
import { keys } from "./keys.ts";
import type { Plan, Reading } from "./plan.ts";
import type { Objects } from "./ports.ts";
import type { Outputs } from "./result.ts";

/** A folder may hold thousands, and every check on it names them. */
const MAX_NAMED_OUTPUTS = 20;

export interface DatasetStores {
  objects: Objects;
  /** Loaded when a source needs them. */
  buckets(): Promise<Buckets>;
}

/** Where one of a run's datasets is read from. */
export interface Whence {
  runId: string;
  plan: Plan;
  from: Exclude<Reading["from"], { kind: "connection" }>;
}

/** The files of a reading's dataset, as its host, its bucket or the snapshot has them. */
export async function findDataset(
  { objects, buckets }: DatasetStores,
  { runId, plan, from }: Whence,
): Promise<Collected> {
  if (from.kind === "bucket") return (await buckets()).find(from.request);
  if (from.kind === "nowhere") return { error: from.error };
  if (from.kind === "host") {
    const report = await requireJson<JobReport>(objects, keys.jobReport(runId, from.step));
    return report.collected[from.index] ?? { error: `Host ${report.hostName} did not collect this dataset` };
  }
  const manifest = await requireJson<Manifest>(objects, keys.manifest(runId));
  const found = await locateInManifest(manifest, plan.folder.path, from.request);
  if ("error" in found) return found;
  const keyOf = (file: string): string => keys.input(runId, path.posix.join(found.parent, file));
  return { ...found, files: found.files.map((file) => ({ ...file, key: keyOf(file.path) })) };
}

/**
 * Gives the dataset's path on this machine: where it lies, or a copy in `scratch`.
 * A host's report is not trusted to name a file of the Lambda, or another run's objects.
 */
export async function fetchDataset(
  { objects, buckets }: DatasetStores,
  { runId, plan, from }: Whence,
  dataset: CollectedDataset,
  scratch: string,
): Promise<string> {
  if (plan.folder.kind === "in-place" && dataset.path) return dataset.path;
  const inScratch = (name: string): string => {
    const file = path.join(scratch, name);
    if (!file.startsWith(scratch + path.sep)) throw new InputError(`The host reported an unusable file name, ${name}`);
    return file;
  };
  await concurrently(dataset.files, 8, async ({ key = "", path: name }) => {
    if (from.kind === "bucket") return (await buckets()).download(key, inScratch(name));
    if (from.kind === "host" && !isOutputOf(runId, from.step, key))
      throw new InputError(`The host did not upload ${name}`);
    return objects.download(key, inScratch(name));
  });
  return inScratch(dataset.name);
}

/** The source as the reader must take it, where a gateway wrote its file. */
export function asFetched<S extends Source>(source: S, readAs: ReadAs | undefined): S {
  return readAs && source.remote ? { ...source, encoding: undefined, recfm: undefined, ...readAs } : source;
}

export function outputsOf({ runId, from }: Whence, dataset: CollectedDataset): Outputs | undefined {
  if (from.kind !== "host") return undefined;
  const files = dataset.files.flatMap(({ path, size, key = "" }) =>
    isOutputOf(runId, from.step, key) ? { path, size, key } : [],
  );
  return files.length > 0 ? { files: files.slice(0, MAX_NAMED_OUTPUTS), total: files.length } : undefined;
}

function isOutputOf(runId: string, step: number, key: string): boolean {
  return key.startsWith(`${path.posix.dirname(keys.jobReport(runId, step))}/`) && !key.split("/").includes("..");
}

/** When the files that gave a value were written. A dataset is as old as its main file, with its journal. */
export function modifiedMsOf({ isFolder, name, files }: CollectedDataset, filesRead?: string[]): number | undefined {
  const timesOf = (wanted: (file: string) => boolean): number[] =>
    files.filter((file) => wanted(file.path)).map(({ modifiedMs }) => modifiedMs);
  const read = new Set(filesRead?.map((file) => `${name}/${file}`));
  const ofRead = timesOf((file) => read.has(file));
  if (ofRead.length > 0) return Math.min(...ofRead);
  const hasJournal = files.some((file) => file.path === `${name}-wal` && file.size > 0);
  const ofAll = timesOf((file) => isFolder || file === name || (hasJournal && file === `${name}-wal`));
  return ofAll.length > 0 ? Math.max(...ofAll) : undefined;
}
