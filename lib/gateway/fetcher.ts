import type { ReadAs, RemoteRequest } from "../run/job.ts";
import type { GatewayLogin } from "./logins.ts";
import type { RemoteReport } from "./model.ts";
import type { GatewayType } from "./types.ts";

export interface Fetching<T extends GatewayType = GatewayType> {
  request: RemoteRequest;
  login: GatewayLogin<T>;
  /** For a spool: what was reported of its process. */
  report?: RemoteReport;
  /** To be written. */
  file: string;
  /** Aborts at the source's time limit, or when the run is stopped. */
  signal: AbortSignal;
}

/** Writes a data set or a spool to the file, and says how to read that. What is missing is an error, never empty. */
export type Fetcher<T extends GatewayType = GatewayType> = (fetching: Fetching<T>) => Promise<ReadAs>;
