import { existsSync } from "node:fs";
import { chmod, mkdir, realpath, utimes, writeFile } from "node:fs/promises";
import path, { type PlatformPath } from "node:path";
import { concurrently } from "../lib/concurrently.ts";
import { foldName } from "../lib/files/paths.ts";
import type { Job, Manifest } from "../lib/run/job.ts";
import { requireJson } from "../lib/run/json-objects.ts";
import { keys } from "../lib/run/keys.ts";
import type { Objects } from "../lib/run/ports.ts";
import { RUN_FILES } from "./work-folders.ts";

const DOWNLOADS_AT_ONCE = 8;
/** An input is at least this old, so that it cannot pass for an output. */
const MIN_INPUT_AGE_MS = 3_600_000;
const UNFIT_FOR_WINDOWS = /[<>:"\\|?*]|[^ -\u{10ffff}]|[. ]$|^(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)/iu;

/** The real path of the scenario's folder on this host. A run's first job fetches the snapshot. */
export async function prepareFolder(
  job: Job,
  objects: Objects,
  runFolder: string,
  signal: AbortSignal,
): Promise<string> {
  if (job.folder.kind === "in-place") return realpath(job.folder.path);
  const top = path.join(runFolder, RUN_FILES);
  const folder = job.folder.path === "" ? top : placeInSnapshot(path, top, job.folder.path);
  const fetched = path.join(runFolder, "fetched");
  if (!existsSync(fetched)) {
    await fetchSnapshot(job.runId, objects, top, signal);
    await writeFile(fetched, "");
  }
  await mkdir(folder, { recursive: true });
  return realpath(folder);
}

async function fetchSnapshot(runId: string, objects: Objects, top: string, signal: AbortSignal): Promise<void> {
  const manifest = await requireJson<Manifest>(objects, keys.manifest(runId));
  await concurrently(placeFiles(path, top, manifest), DOWNLOADS_AT_ONCE, async (file) => {
    signal.throwIfAborted();
    await objects.download(keys.input(runId, file.path), file.target);
    // S3 keeps no execute bit, and any file may be a program, or a script that one calls.
    await chmod(file.target, 0o755);
    const modified = new Date(Math.min(file.modifiedMs, Date.now() - MIN_INPUT_AGE_MS));
    await utimes(file.target, modified, modified);
  });
}

/** Where each file goes. Throws unless this host can hold them all. */
export function placeFiles(
  paths: PlatformPath,
  top: string,
  manifest: Manifest,
): (Manifest["files"][number] & { target: string })[] {
  const files = manifest.files.filter((file) => !file.path.endsWith("/"));
  if (paths.sep === "\\") {
    const spellings = new Map(files.map((file) => [foldName(file.path), file.path]));
    const twin = files.find((file) => spellings.get(foldName(file.path)) !== file.path)?.path;
    if (twin) throw new Error(`Windows cannot hold both ${twin} and ${spellings.get(foldName(twin))}; rename one`);
  }
  return files.map((file) => ({ ...file, target: placeInSnapshot(paths, top, file.path) }));
}

function placeInSnapshot(paths: PlatformPath, top: string, snapshotPath: string): string {
  const names = snapshotPath.split("/");
  if (names[0] === "" || names.includes("..")) throw new Error(`${snapshotPath} leads out of the run's folder`);
  if (paths.sep === "\\" && names.some((name) => UNFIT_FOR_WINDOWS.test(name))) {
    throw new Error(`Windows cannot hold a file named ${snapshotPath}; rename it`);
  }
  return paths.join(top, ...names);
}
