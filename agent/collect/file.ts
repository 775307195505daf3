import path from "node:path";
import { type Located, locate } from "../../lib/files/locate.ts";
import { withForwardSlashes } from "../../lib/files/paths.ts";
import { diskTree } from "../../lib/files/tree.ts";
import type { DatasetName } from "../../lib/run/job.ts";
import type { Visit } from "../visit.ts";

/** Any one of a dataset's files may be a link. Where nothing may be read, it is not told what exists either. */
export async function collectFile(request: DatasetName, { folder, policy }: Visit): Promise<Located> {
  const located = await locate(diskTree, folder, request);
  const files =
    "error" in located
      ? [path.resolve(folder, withForwardSlashes(request.path))]
      : [located.name, ...located.files.map((file) => file.path)].map((name) => path.join(located.parent, name));
  for (const file of new Set(files)) await policy.require("read", file);
  return located;
}
