import { posix } from "node:path";
import { paginateListObjectsV2, S3Client } from "@aws-sdk/client-s3";
import { InputError, messageOf } from "../errors.ts";
import { ambiguity } from "../files/find.ts";
import { MAX_FOLDER_ENTRIES } from "../files/locate.ts";
import type { Buckets } from "../run/bucket-sources.ts";
import type { Collected, CollectedDataset, FileRequest } from "../run/job.ts";
import type { ObjectInfo } from "../run/ports.ts";
import { isPlainKey, type S3Address, s3AddressOf } from "../scenario/s3-address.ts";
import { DELIVERIES_PREFIX } from "../triggers/match.ts";
import { CLIENT_OPTIONS, isTransient } from "./clients.ts";
import { downloadObject, infoOf } from "./s3-objects.ts";

/** The check Lambda's disk holds 10. */
const MAX_DATASET_GIB = 8;
const PAGE = 1000;

export function whyUnreadable({ bucket, key }: S3Address, own: string, others: string[]): string | undefined {
  if (bucket === own) {
    return key.startsWith(DELIVERIES_PREFIX)
      ? undefined
      : `In Assay's own bucket, a source reads only under ${DELIVERIES_PREFIX}. Name a file beside the scenario by a relative path.`;
  }
  if (others.includes(bucket)) return undefined;
  return `Scenarios may not read the bucket "${bucket}". Add it under "buckets" in assay.config.json, and deploy again.`;
}

/** With this machine's own credentials. Nothing would try again here, so every fault is reported. */
export async function ownBuckets(): Promise<Buckets> {
  // Any region will do, since S3 redirects to the bucket's.
  const region = await new S3Client().config.region().catch(() => "us-east-1");
  return new S3Datasets(new S3Client({ ...CLIENT_OPTIONS, region, followRegionRedirects: true }), () => false);
}

export class S3Datasets implements Buckets {
  readonly #client: S3Client;
  readonly #isRetried: (error: unknown) => boolean;

  constructor(client: S3Client, isRetried: (error: unknown) => boolean = isTransient) {
    this.#client = client;
    this.#isRetried = isRetried;
  }

  async find({ path, companions, contents }: FileRequest): Promise<Collected> {
    const address = s3AddressOf(path) as S3Address;
    try {
      const dataset = (await this.#file(address, companions)) ?? (await this.#folder(address));
      if (!dataset) return { error: `${path} does not exist` };
      const bytes = dataset.files.reduce((sum, { size }) => sum + size, 0);
      if (contents && bytes > MAX_DATASET_GIB * 1024 ** 3) throw new InputError(`it is over ${MAX_DATASET_GIB} GiB`);
      return dataset;
    } catch (error) {
      return { error: this.#unreadable(path, error).message };
    }
  }

  async download(address: string, file: string): Promise<void> {
    await downloadObject(this.#client, s3AddressOf(address) as S3Address, file).catch((error: unknown) => {
      throw this.#unreadable(address, error);
    });
  }

  async #file({ bucket, key }: S3Address, endings: string[]): Promise<CollectedDataset | undefined> {
    if (key === "" || key.endsWith("/")) return undefined;
    // A key sorts before all others that start with it.
    const [itself] = await this.#list(bucket, key, 1);
    if (itself?.key !== key) return undefined;
    const stem = key.slice(0, key.length - posix.extname(key).length);
    const beside = endings.length === 0 ? [] : await this.#listAll(bucket, `${stem}.`);
    const companions = endings.flatMap((ending) => {
      const fitting = beside.filter(
        (other) => other.key !== key && other.key.slice(stem.length).toLowerCase() === ending,
      );
      const names = fitting.map((other) => other.key);
      if (names.length > 1) throw ambiguity("a companion", names);
      return fitting;
    });
    const files = filesOf(bucket, [itself, ...companions], posix.basename);
    return { isFolder: false, name: posix.basename(key), files };
  }

  async #folder({ bucket, key }: S3Address): Promise<CollectedDataset | undefined> {
    const prefix = key === "" || key.endsWith("/") ? key : `${key}/`;
    const below = await this.#listAll(bucket, prefix);
    if (below.length === 0) return undefined;
    const name = posix.basename(prefix) || bucket;
    // The console and Hadoop mark a folder with an empty object.
    const objects = below.filter((object) => object.size > 0 || !/(\/|_\$folder\$)$/.test(object.key));
    const odd = objects.find((object) => !isPlainKey(object.key));
    if (odd) throw new InputError(`the key ${odd.key} cannot be a file's path`);
    return { isFolder: true, name, files: filesOf(bucket, objects, (each) => `${name}/${each.slice(prefix.length)}`) };
  }

  async #listAll(bucket: string, prefix: string): Promise<ObjectInfo[]> {
    const found = await this.#list(bucket, prefix, MAX_FOLDER_ENTRIES + 1);
    if (found.length <= MAX_FOLDER_ENTRIES) return found;
    throw new InputError(`more than ${MAX_FOLDER_ENTRIES} keys start with "${prefix}"`);
  }

  /** Stops at the page that reaches `enough`: another team's bucket may hold millions. */
  async #list(Bucket: string, Prefix: string, enough: number): Promise<ObjectInfo[]> {
    const found: ObjectInfo[] = [];
    const paging = { client: this.#client, pageSize: Math.min(PAGE, enough) };
    for await (const { Contents = [] } of paginateListObjectsV2(paging, { Bucket, Prefix })) {
      found.push(...Contents.map(infoOf));
      if (found.length >= enough) break;
    }
    return found;
  }

  #unreadable(address: string, error: unknown): InputError {
    if (this.#isRetried(error)) throw error;
    const advice = (error as Error).name === "AccessDenied" ? ". Reading needs s3:ListBucket and s3:GetObject" : "";
    return new InputError(`${address} cannot be read: ${messageOf(error)}${advice}`);
  }
}

function filesOf(bucket: string, objects: ObjectInfo[], pathOf: (key: string) => string): CollectedDataset["files"] {
  return objects.map((object) => ({ ...object, path: pathOf(object.key), key: `s3://${bucket}/${object.key}` }));
}
