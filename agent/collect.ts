import { mkdir, rm } from "node:fs/promises";
import path from "node:path";
import { concurrently } from "../lib/concurrently.ts";
import { Databases } from "../lib/datasets/databases/databases.ts";
import { InputError, messageOf } from "../lib/errors.ts";
import type { Located } from "../lib/files/locate.ts";
import type { Collected, CollectRequest } from "../lib/run/job.ts";
import { keys } from "../lib/run/keys.ts";
import { collectChanges } from "./collect/changes.ts";
import { collectConversion } from "./collect/conversion.ts";
import { collectFile } from "./collect/file.ts";
import type { CollectKind } from "./collect/kind.ts";
import { collectQuery } from "./collect/query.ts";
import { collectRemote } from "./collect/remote.ts";
import { refusalsOf } from "./gateway.ts";
import type { Visit } from "./visit.ts";

const UPLOADS_AT_ONCE = 8;

const KINDS: { [R in CollectRequest as R["kind"]]: CollectKind<R> } = {
  file: collectFile,
  query: collectQuery,
  conversion: collectConversion,
  remote: collectRemote,
  changes: collectChanges,
};

function nameOf(request: CollectRequest): string {
  if (request.kind === "remote") return request.dataset;
  if (request.kind === "changes") return `the changes to ${request.protection}`;
  return "path" in request ? request.path : request.connection;
}

/** Finds or makes what the checks read, and uploads it where they cannot read it in place. */
export async function collect(visit: Visit): Promise<Collected[]> {
  const { job, objects, scratch, signal } = visit;
  const databases = new Databases(job.connections, visit.policy.guardSecrets(visit.readSecret), refusalsOf(visit));
  const uploaded = new Map<string, string>();

  const uploadOnce = async (file: string, key: string): Promise<string> => {
    signal.throwIfAborted();
    const earlier = uploaded.get(file);
    if (earlier) return earlier;
    await objects.upload(file, key);
    uploaded.set(file, key);
    return key;
  };

  const ownFolder = (index: number): string => path.join(scratch, `collected-${index}`);

  const obtain = async (request: CollectRequest, index: number): Promise<Located> => {
    const own = ownFolder(index);
    const makeFolder = (): Promise<string> => mkdir(own, { recursive: true }).then(() => own);
    try {
      return await (KINDS[request.kind] as CollectKind)(request, { ...visit, databases, makeFolder });
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof InputError)) throw error;
      return { error: `${nameOf(request)}: ${error.message}` };
    }
  };

  const collectOne = async (request: CollectRequest, index: number): Promise<Collected> => {
    const located = await obtain(request, index);
    if ("error" in located) return located;
    const { parent, ...dataset } = located;
    if (job.folder.kind === "in-place") return { ...dataset, path: path.join(parent, dataset.name) };
    if (request.kind === "file" && !request.contents) return dataset;
    try {
      const files = await concurrently(dataset.files, UPLOADS_AT_ONCE, async (file) => ({
        ...file,
        key: await uploadOnce(path.join(parent, file.path), keys.output(job.runId, job.step, index, file.path)),
      }));
      return { ...dataset, files };
    } catch (error) {
      signal.throwIfAborted();
      return { error: `${nameOf(request)} could not be uploaded from the host: ${messageOf(error)}` };
    }
  };

  return concurrently(job.collect, 1, (request, index) =>
    collectOne(request, index).finally(async () => {
      // Rows and conversions can be large, and the job's own folder stays for days.
      if (job.folder.kind === "snapshot") await rm(ownFolder(index), { recursive: true, force: true }).catch(() => {});
    }),
  );
}
