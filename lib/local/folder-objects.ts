import { createReadStream } from "node:fs";
import { copyFile, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { PARTIAL, replaceFile, unlessMissing } from "../files/disk.ts";
import type { ObjectInfo, Objects } from "../run/ports.ts";

export class FolderObjects implements Objects {
  readonly #root: string;

  constructor(root: string) {
    this.#root = path.resolve(root);
  }

  pathOf(key: string): string {
    if (key.split(/[/\\]/).includes("..")) throw new Error(`${key} is outside the store`);
    return path.join(this.#root, key);
  }

  async read(key: string): Promise<Uint8Array | undefined> {
    return unlessMissing(readFile(this.pathOf(key)));
  }

  async readTail(key: string, bytes: number): Promise<Uint8Array | undefined> {
    const stats = await unlessMissing(stat(this.pathOf(key)));
    return stats && buffer(createReadStream(this.pathOf(key), { start: Math.max(0, stats.size - bytes) }));
  }

  async write(key: string, body: Uint8Array | string): Promise<void> {
    await replaceFile(this.pathOf(key), (temporary) => writeFile(temporary, body));
  }

  async list(prefix: string): Promise<ObjectInfo[]> {
    const folder = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    const names = (await unlessMissing(readdir(this.pathOf(folder), { recursive: true }))) ?? [];
    const found: ObjectInfo[] = [];
    for (const key of names.map((name) => folder + name.replaceAll(path.sep, "/")).sort()) {
      if (!key.startsWith(prefix) || key.endsWith(PARTIAL)) continue;
      const stats = await unlessMissing(stat(this.pathOf(key)));
      if (stats?.isFile()) found.push({ key, size: stats.size, modifiedMs: stats.mtimeMs });
    }
    return found;
  }

  async copy(from: string, to: string): Promise<boolean> {
    if (!(await unlessMissing(stat(this.pathOf(from))))?.isFile()) return false;
    await this.upload(this.pathOf(from), to);
    return true;
  }

  async delete(key: string): Promise<void> {
    await rm(this.pathOf(key), { force: true });
  }

  async upload(file: string, key: string): Promise<void> {
    await replaceFile(this.pathOf(key), (temporary) => copyFile(file, temporary));
  }

  async download(key: string, file: string): Promise<void> {
    await replaceFile(file, (temporary) => copyFile(this.pathOf(key), temporary));
  }
}
