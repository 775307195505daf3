export interface ObjectInfo {
  key: string;
  size: number;
  modifiedMs: number;
  /** Changes with the content, where the store knows. */
  etag?: string;
}

/** Plans, inputs, outputs and logs: an S3 bucket, or a folder. Keys use forward slashes. */
export interface Objects {
  /** Undefined where there is no such object. */
  read(key: string): Promise<Uint8Array | undefined>;
  /** At most its last `bytes`. */
  readTail(key: string, bytes: number): Promise<Uint8Array | undefined>;
  write(key: string, body: Uint8Array | string): Promise<void>;
  /** Every object whose key starts with the prefix. */
  list(prefix: string): Promise<ObjectInfo[]>;
  /** False where there is nothing to copy. */
  copy(from: string, to: string): Promise<boolean>;
  /** Does nothing where there is no such object. */
  delete(key: string): Promise<void>;
  /** Streams a file of any size. */
  upload(file: string, key: string): Promise<void>;
  /** Streams to a file, and makes its folder. */
  download(key: string, file: string): Promise<void>;
}

export interface StoredRecord<T> {
  key: string;
  value: T;
  /** Changes with every write. */
  revision: string;
}

export interface RecordQuery {
  prefix?: string;
  descending?: boolean;
  /** Only keys that come after this one, in the query's order. */
  after?: string;
  limit?: number;
}

/** Runs, results and leases: a DynamoDB table, or files. Values are JSON of any size, and reads are consistent. */
export interface Records {
  get<T>(partition: string, key: string): Promise<StoredRecord<T> | undefined>;
  put(partition: string, records: { key: string; value: unknown }[]): Promise<void>;
  /** Writes only if the record still has this revision, or is still absent where that is undefined. */
  swap(partition: string, key: string, value: unknown, revision: string | undefined): Promise<boolean>;
  /** In the order of the keys, which are ASCII. */
  query<T>(partition: string, query?: RecordQuery): Promise<StoredRecord<T>[]>;
  /** Given a revision, deletes only that revision. */
  delete(partition: string, key: string, revision?: string): Promise<void>;
}

export interface Pool {
  name: string;
  /** Of simultaneous runs. */
  limit: number;
  fme?: string;
}

export interface Host {
  id: string;
  platform: "linux" | "windows";
}

export type CommandStatus =
  | { state: "pending" | "running" }
  /** The service does not know the command, which is normal for a moment after it was sent. */
  | { state: "unknown" }
  | { state: "ended"; detail: string };

/** Where jobs run: SSM Run Command, or this machine. */
export interface Hosts {
  /** The default pool where the name is undefined. Throws an InputError for a name that is not configured. */
  pool(name: string | undefined): Pool;
  /** The pool's hosts that can take a job now, in a stable order. */
  online(pool: string): Promise<Host[]>;
  /** Starts the agent on a stored job, and gives the command's id. The agent tolerates being sent a job twice. */
  send(host: Host, runId: string, step: number): Promise<string>;
  status(host: Host, commandId: string): Promise<CommandStatus>;
  cancel(host: Host, commandId: string): Promise<void>;
}
