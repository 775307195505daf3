import { S3Client } from "@aws-sdk/client-s3";
import type { Objects } from "../run/ports.ts";
import { CLIENT_OPTIONS } from "./clients.ts";
import { S3Objects } from "./s3-objects.ts";

/** A report may be the fruit of a day's work, so the agent tries for minutes. */
const ATTEMPTS = 12;

/** The bucket as a host sees it, with the host's own role. */
export function hostObjects(region: string, bucket: string): Objects {
  return new S3Objects(new S3Client({ ...CLIENT_OPTIONS, region, maxAttempts: ATTEMPTS }), bucket);
}
