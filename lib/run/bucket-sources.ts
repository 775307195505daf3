import { sourcesIn, sourcesOf } from "../scenario/check-sources.ts";
import type { Place, Test } from "../scenario/model.ts";
import { type S3Address, s3AddressOf } from "../scenario/s3-address.ts";
import type { Collected, FileRequest } from "./job.ts";
import { isFfs } from "./plan-readings.ts";

/** Reads the datasets that a scenario names by `s3://bucket/key`. */
export interface Buckets {
  /** Each file's `key` is its whole address. */
  find(request: FileRequest): Promise<Collected>;
  /** An InputError says why it cannot. */
  download(address: string, file: string): Promise<void>;
}

/** Why a scenario may not read there, if it may not. */
export type RefuseAddress = (address: S3Address) => string | undefined;

const FFS_NEEDS_A_HOST = "An FFS file is converted on a host, and so cannot be read from S3. Have a process fetch it.";

export function bucketProblems(tests: Test[], refuse?: RefuseAddress): (Place & { message: string })[] {
  const sources = sourcesIn(tests.filter(({ enabled }) => enabled));
  return sources.flatMap((source) => {
    const address = s3AddressOf(source.dataset);
    const message = address && (isFfs(source) ? FFS_NEEDS_A_HOST : refuse?.(address));
    return message ? [{ ...source.place, message }] : [];
  });
}

/**
 * S3 keeps whole seconds. After a pause of one, what a test's processes write is dated later than the test's start,
 * and what was written before it is not.
 */
export function needsFreshSecond({ processes, checks }: Test): boolean {
  return (
    processes.length > 0 &&
    checks.flatMap(sourcesOf).some((source) => source.fresh !== false && s3AddressOf(source.dataset))
  );
}
