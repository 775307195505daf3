import path from "node:path";
import { FolderObjects } from "./folder-objects.ts";
import { FolderRecords } from "./folder-records.ts";

export const STORE_FOLDERS = ["runs", "records", "work", "protected"];

export function localStores(out: string): { objects: FolderObjects; records: FolderRecords } {
  return { objects: new FolderObjects(out), records: new FolderRecords(path.join(out, "records")) };
}
