import { GetObjectCommand, HeadObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { unless } from "./clients.ts";
import type { ObjectAddress } from "./s3-objects.ts";

/** The detail of S3's "Object Created" event. */
export interface ObjectEvent {
  bucket: { name: string };
  object: { key: string; etag?: string; "version-id"?: string; sequencer?: string };
  requester?: string;
  /** Of "Object Deleted". */
  "deletion-type"?: string;
}

export interface EventObject extends ObjectAddress {
  size: number;
  etag?: string;
  modifiedMs: number;
  metadata: Record<string, string>;
}

export async function headObject(
  s3: S3Client,
  { bucket, key, versionId }: ObjectAddress,
): Promise<EventObject | undefined> {
  const command = new HeadObjectCommand({ Bucket: bucket, Key: key, VersionId: versionId });
  const head = await unless(["NotFound", "NoSuchKey", "NoSuchVersion"], s3.send(command));
  return (
    head && {
      bucket,
      key,
      versionId: versionId ?? head.VersionId,
      size: head.ContentLength ?? 0,
      etag: head.ETag?.replaceAll('"', ""),
      modifiedMs: head.LastModified?.getTime() ?? 0,
      metadata: head.Metadata ?? {},
    }
  );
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
  let namesake: EventObject | undefined;
  for (const key of readingsOf(object.key)) {
    const found = await headObject(s3, { bucket: bucket.name, key, versionId: object["version-id"] });
    if (found && found.etag === object.etag?.replaceAll('"', "")) return found;
    namesake ??= found;
  }
  return namesake;
}

/** The same for every delivery of one event, and different for each upload of the same bytes. */
export function causeOf(eventId: string, { bucket, object }: ObjectEvent): string {
  return JSON.stringify([bucket.name, object.key, object.sequencer ?? object["version-id"] ?? eventId]);
}

/** The bytes from `start` up to `end`, or to the object's own. */
export async function readPart(s3: S3Client, object: EventObject, start: number, end: number): Promise<Uint8Array> {
  const Range = start > 0 || object.size > end ? `bytes=${start}-${end - 1}` : undefined;
  const { Body } = await s3.send(
    new GetObjectCommand({ Bucket: object.bucket, Key: object.key, VersionId: object.versionId, Range }),
  );
  return (await Body?.transformToByteArray()) ?? new Uint8Array();
}
