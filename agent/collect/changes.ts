import { writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../../lib/errors.ts";
import { type Located, locate } from "../../lib/files/locate.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { csvLines } from "../../lib/protection/csv-rows.ts";
import type { ChangesRequest } from "../../lib/run/job.ts";
import { changesTo } from "../protection/copies.ts";
import type { CollectContext } from "./kind.ts";

const CHANGES_FILE = "changes.csv";

export async function collectChanges({ protection }: ChangesRequest, context: CollectContext): Promise<Located> {
  const changes = await changesTo(protection, context).catch((error: unknown) => {
    throw new InputError(messageOf(error));
  });
  const folder = await context.makeFolder();
  await writeFile(path.join(folder, CHANGES_FILE), csvLines(changes));
  return locate(diskTree, folder, { path: CHANGES_FILE, companions: [] });
}
