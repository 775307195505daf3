export interface S3Address {
  bucket: string;
  /** Empty for the whole bucket. */
  key: string;
}

export const BUCKET_NAME = /^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/;

/** Undefined for any other path. A key is taken letter for letter, as the AWS command line takes it. */
export function s3AddressOf(dataset: string | undefined): S3Address | undefined {
  const [, bucket, key = ""] = /^s3:\/\/([^/]*)(?:\/(.*))?$/is.exec(dataset ?? "") ?? [];
  return bucket === undefined ? undefined : { bucket, key };
}

/** Whether these names, as a path on a disk, mean what they mean in a bucket. */
export function isPlainKey(key: string): boolean {
  return !key.includes("\\") && key.split("/").every((name) => !/^\.{0,2}$/.test(name));
}

export function whyNoAddress({ bucket, key }: S3Address): string | undefined {
  if (!BUCKET_NAME.test(bucket)) return `"${bucket}" is not a bucket's name`;
  if (key === "" || isPlainKey(key.replace(/\/$/, ""))) return undefined;
  return `The key "${key}" has a backslash, two slashes in a row, or a folder named . or ..`;
}
