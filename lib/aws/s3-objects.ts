import { createReadStream, createWriteStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import {
  type _Object,
  CopyObjectCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { replaceFile } from "../files/disk.ts";
import type { ObjectInfo, Objects } from "../run/ports.ts";
import { isTransient, TransientError, unless } from "./clients.ts";

const PART_BYTES = 8 * 1024 * 1024;
const MAX_PARTS = 10_000;
const DOWNLOAD_ATTEMPTS = 3;

export interface ObjectAddress {
  bucket: string;
  key: string;
  versionId?: string;
}

export function infoOf({ Key, Size, LastModified, ETag }: _Object): ObjectInfo {
  return { key: Key as string, size: Size ?? 0, modifiedMs: LastModified?.getTime() ?? 0, etag: ETag };
}

/** False where there is nothing to copy. */
export async function copyObject(client: S3Client, from: ObjectAddress, to: ObjectAddress): Promise<boolean> {
  const version = from.versionId === undefined ? "" : `?versionId=${encodeURIComponent(from.versionId)}`;
  const command = new CopyObjectCommand({
    Bucket: to.bucket,
    Key: to.key,
    CopySource: `${from.bucket}/${from.key.split("/").map(encodeURIComponent).join("/")}${version}`,
    // Copying a user's tags would need two more permissions.
    TaggingDirective: "REPLACE",
  });
  return (await unless(["NoSuchKey", "NoSuchVersion"], client.send(command))) !== undefined;
}

export async function downloadObject(
  client: S3Client,
  { bucket, key, versionId }: ObjectAddress,
  file: string,
): Promise<void> {
  const fetchTo = async (temporary: string): Promise<void> => {
    const { Body, ContentLength } = await client.send(
      new GetObjectCommand({ Bucket: bucket, Key: key, VersionId: versionId }),
    );
    await pipeline(Body as Readable, createWriteStream(temporary));
    if (ContentLength !== undefined && (await stat(temporary)).size !== ContentLength) {
      throw new TransientError(`${key} did not arrive whole`);
    }
  };
  // The SDK retries a request, but not a body that breaks off.
  for (let attempt = 1; ; attempt++) {
    try {
      return await replaceFile(file, fetchTo);
    } catch (error) {
      if (attempt === DOWNLOAD_ATTEMPTS || !isTransient(error)) throw error;
    }
  }
}

export class S3Objects implements Objects {
  readonly #client: S3Client;
  readonly #bucket: string;

  constructor(client: S3Client, bucket: string) {
    this.#client = client;
    this.#bucket = bucket;
  }

  async read(key: string): Promise<Uint8Array | undefined> {
    const found = await unless(
      ["NoSuchKey"],
      this.#client.send(new GetObjectCommand({ Bucket: this.#bucket, Key: key })),
    );
    return found?.Body?.transformToByteArray();
  }

  async readTail(key: string, bytes: number): Promise<Uint8Array | undefined> {
    const command = new GetObjectCommand({ Bucket: this.#bucket, Key: key, Range: `bytes=-${bytes}` });
    const found = await unless(["NoSuchKey", "InvalidRange"], this.#client.send(command));
    // No range fits an empty object.
    return found ? found.Body?.transformToByteArray() : this.read(key);
  }

  async write(key: string, body: Uint8Array | string): Promise<void> {
    const bytes = typeof body === "string" ? Buffer.from(body) : body;
    if (bytes.length > PART_BYTES) return this.#uploadInParts(key, bytes, bytes.length);
    await this.#client.send(new PutObjectCommand({ Bucket: this.#bucket, Key: key, Body: bytes }));
  }

  async list(prefix: string): Promise<ObjectInfo[]> {
    const found: ObjectInfo[] = [];
    for await (const page of paginateListObjectsV2(
      { client: this.#client },
      { Bucket: this.#bucket, Prefix: prefix },
    )) {
      found.push(...(page.Contents ?? []).map(infoOf));
    }
    return found;
  }

  copy(from: string, to: string): Promise<boolean> {
    return copyObject(this.#client, { bucket: this.#bucket, key: from }, { bucket: this.#bucket, key: to });
  }

  async delete(key: string): Promise<void> {
    await this.#client.send(new DeleteObjectCommand({ Bucket: this.#bucket, Key: key }));
  }

  async upload(file: string, key: string, metadata?: Record<string, string>): Promise<void> {
    const { size } = await stat(file);
    // A log may still be growing: take what was there.
    await this.#uploadInParts(
      key,
      size === 0 ? new Uint8Array() : createReadStream(file, { end: size - 1 }),
      size,
      metadata,
    );
  }

  download(key: string, file: string): Promise<void> {
    return downloadObject(this.#client, { bucket: this.#bucket, key }, file);
  }

  async #uploadInParts(
    key: string,
    body: Uint8Array | Readable,
    size: number,
    metadata?: Record<string, string>,
  ): Promise<void> {
    const partSize = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
    await new Upload({
      client: this.#client,
      partSize,
      params: { Bucket: this.#bucket, Key: key, Body: body, Metadata: metadata },
    }).done();
  }
}
