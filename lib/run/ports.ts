export interface ObjectInfo {
  key: string;
  size: number;
  modifiedMs: number;
}

/** Plans, inputs, outputs and logs: an S3 bucket, or a folder. Keys use forward slashes. */
export interface Objects {
  /** Undefined where there is no such object. */
  read(key: string): Promise<Uint8Array | undefined>;
  write(key: string, body: Uint8Array | string): Promise<void>;
  /** Every object whose key starts with the prefix. */
  list(prefix: string): Promise<ObjectInfo[]>;
  /** False where there is nothing to copy. */
  copy(from: string, to: string): Promise<boolean>;
  /** Streams a file of any size. */
  upload(file: string, key: string): Promise<void>;
  /** Streams to a file, and makes its folder. */
  download(key: string, file: string): Promise<void>;
}
