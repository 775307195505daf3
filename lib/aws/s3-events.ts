import { GetObjectCommand, HeadObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { unless } from "./clients.ts";

/** The detail of S3's "Object Created" event. */
export interface ObjectEvent {
  bucket: { name: string };
  object: { key: string; etag?: string; "version-id"?: string; sequencer?: string };
  requester?: string;
}

export interface EventObject {
  bucket: string;
  key: string;
  versionId?: string;
  size: number;
}

/** AWS does not say whether EventBridge form-encodes a key, as S3's other notifications do. */
export function readingsOf(key: string): string[] {
  try {
    return [...new Set([key, decodeURIComponent(key.replaceAll("+", " "))])];
  } catch {
    return [key];
  }
}

/** The very object that an event speaks of, told from a namesake by its version or its ETag. */
export async function findEventObject(s3: S3Client, { bucket, object }: ObjectEvent): Promise<EventObject | undefined> {
  const versionId = object["version-id"];
  let namesake: EventObject | undefined;
  for (const key of readingsOf(object.key)) {
    const command = new HeadObjectCommand({ Bucket: bucket.name, Key: key, VersionId: versionId });
    const head = await unless(["NotFound", "NoSuchKey", "NoSuchVersion"], s3.send(command));
    if (!head) continue;
    const found = { bucket: bucket.name, key, versionId, size: head.ContentLength ?? 0 };
    if (head.ETag?.replaceAll('"', "") === object.etag?.replaceAll('"', "")) return found;
    namesake ??= found;
  }
  return namesake;
}

/** The same for every delivery of one event, and different for each upload of the same bytes. */
export function causeOf(eventId: string, { bucket, object }: ObjectEvent): string {
  return JSON.stringify([bucket.name, object.key, object["version-id"] ?? object.sequencer ?? eventId]);
}

export async function readStart(
  s3: S3Client,
  { bucket, key, versionId, size }: EventObject,
  bytes: number,
): Promise<Uint8Array> {
  const Range = size > bytes ? `bytes=0-${bytes - 1}` : undefined;
  const { Body } = await s3.send(new GetObjectCommand({ Bucket: bucket, Key: key, VersionId: versionId, Range }));
  return (await Body?.transformToByteArray()) ?? new Uint8Array();
}
