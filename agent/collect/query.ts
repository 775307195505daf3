import path from "node:path";
import { writeRows } from "../../lib/datasets/databases/rows-file.ts";
import { type Located, locate } from "../../lib/files/locate.ts";
import { diskTree } from "../../lib/files/tree.ts";
import type { QueryRequest } from "../../lib/run/job.ts";
import type { CollectContext } from "./kind.ts";

const ROWS_FILE = "rows.jsonl";

export async function collectQuery(request: QueryRequest, context: CollectContext): Promise<Located> {
  const folder = await context.makeFolder();
  await writeRows(path.join(folder, ROWS_FILE), context.databases.query(request, context.signal));
  return locate(diskTree, folder, { path: ROWS_FILE, companions: [] });
}
