import path from "node:path";
import { concurrently } from "../lib/concurrently.ts";
import { messageOf } from "../lib/errors.ts";
import { locate } from "../lib/files/locate.ts";
import { diskTree } from "../lib/files/tree.ts";
import type { Collected, CollectRequest } from "../lib/run/job.ts";
import { keys } from "../lib/run/keys.ts";
import type { Visit } from "./visit.ts";

const UPLOADS_AT_ONCE = 8;

/** Finds what the checks read, and uploads it where they cannot read it in place. */
export async function collect({ job, objects, folder, signal }: Visit): Promise<Collected[]> {
  const uploaded = new Map<string, string>();

  const uploadOnce = async (file: string, key: string): Promise<string> => {
    signal.throwIfAborted();
    const earlier = uploaded.get(file);
    if (earlier) return earlier;
    await objects.upload(file, key);
    uploaded.set(file, key);
    return key;
  };

  const collectOne = async (request: CollectRequest, index: number): Promise<Collected> => {
    const located = await locate(diskTree, folder, request);
    if ("error" in located) return located;
    const { parent, ...dataset } = located;
    if (job.folder.kind === "in-place") return { ...dataset, path: path.join(parent, dataset.name) };
    if (!request.contents) return dataset;
    try {
      const files = await concurrently(dataset.files, UPLOADS_AT_ONCE, async (file) => ({
        ...file,
        key: await uploadOnce(path.join(parent, file.path), keys.output(job.runId, job.step, index, file.path)),
      }));
      return { ...dataset, files };
    } catch (error) {
      signal.throwIfAborted();
      return { error: `${request.path} could not be uploaded from the host: ${messageOf(error)}` };
    }
  };

  return concurrently(job.collect, 1, collectOne);
}
