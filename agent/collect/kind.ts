import type { Databases } from "../../lib/datasets/databases/databases.ts";
import type { Located } from "../../lib/files/locate.ts";
import type { CollectRequest } from "../../lib/run/job.ts";
import type { Visit } from "../visit.ts";

export interface CollectContext extends Visit {
  databases: Databases;
  /** An empty folder for this request alone. */
  makeFolder(): Promise<string>;
}

/** Finds or makes a dataset on this host. An InputError says why it could not. */
export type CollectKind<R extends CollectRequest = CollectRequest> = (
  request: R,
  context: CollectContext,
) => Promise<Located>;
