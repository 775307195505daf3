import { GetObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import { downloadHeadersOf } from "../api/headers.ts";

const LINK_SECONDS = 300;

/** The headers are signed with the key, so whoever holds the link cannot turn the download into a page. */
export function linkTo(client: S3Client, bucket: string, key: string): Promise<string> {
  const { contentType, contentDisposition } = downloadHeadersOf(key);
  const command = new GetObjectCommand({
    Bucket: bucket,
    Key: key,
    ResponseContentType: contentType,
    ResponseContentDisposition: contentDisposition,
    ResponseCacheControl: "no-store",
  });
  return getSignedUrl(client, command, { expiresIn: LINK_SECONDS });
}
