import { type Located, locate } from "../../lib/files/locate.ts";
import { diskTree } from "../../lib/files/tree.ts";
import type { FileRequest } from "../../lib/run/job.ts";
import type { CollectContext } from "./kind.ts";

export function collectFile(request: FileRequest, { folder }: CollectContext): Promise<Located> {
  return locate(diskTree, folder, request);
}
