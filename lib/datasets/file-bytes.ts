import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const WINDOW_BYTES = 1 << 20;

export interface FileBytes {
  size: number;
  /** Fills as much of the buffer as the file has from this position, and gives the number of bytes. */
  read(buffer: Buffer, position: number): number;
}

export function openBytes(file: string): FileBytes & { close(): void } {
  const descriptor = openSync(file, "r");
  return {
    size: fstatSync(descriptor).size,
    read: (buffer, position) => readSync(descriptor, buffer, 0, buffer.length, position),
    close: () => closeSync(descriptor),
  };
}

export function bytesOf(content: Buffer): FileBytes {
  return { size: content.length, read: (buffer, position) => content.subarray(position).copy(buffer) };
}

export function withBytes<T>(file: string, use: (bytes: FileBytes) => T): T {
  const bytes = openBytes(file);
  try {
    return use(bytes);
  } finally {
    bytes.close();
  }
}

export function headOf(file: string, length = 4096): Buffer {
  return withBytes(file, (bytes) => slice(bytes, 0, length));
}

/** Shorter than asked where the file ends. */
export function slice(bytes: FileBytes, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, bytes.read(buffer, position));
}

/** Serves many small reads from few large ones. */
export class ByteWindow {
  view: DataView = new DataView(new ArrayBuffer(0));
  readonly #bytes: FileBytes;
  #start = 0;

  constructor(bytes: FileBytes) {
    this.#bytes = bytes;
  }

  /** Brings this range into `view`, and gives its offset there. */
  reach(position: number, length: number): number {
    if (position < this.#start || position + length > this.#start + this.view.byteLength) {
      // Records that are out of order would each cost a whole window.
      const follows = position >= this.#start && position <= this.#start + this.view.byteLength + WINDOW_BYTES;
      const buffer = slice(this.#bytes, position, follows ? Math.max(length, WINDOW_BYTES) : length);
      this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
      this.#start = position;
    }
    return position - this.#start;
  }
}
