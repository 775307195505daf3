import { access, chmod, constants, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { InputError, messageOf } from "../errors.ts";
import { PARTIAL } from "../files/disk.ts";
import type { FilePlan } from "./plan.ts";

/** Every new file is whole on disk before the first takes its place. A link stays a link. */
export async function writeAll(plans: FilePlan[]): Promise<void> {
  const staged = new Set<string>();
  for (const { file, bytes } of plans) {
    if (!bytes) continue;
    try {
      const real = await realpath(file);
      await access(real, constants.W_OK);
      staged.add(real);
      await writeFile(real + PARTIAL, bytes);
      await chmod(real + PARTIAL, (await stat(real)).mode);
    } catch (error) {
      await Promise.allSettled([...staged].map((real) => rm(real + PARTIAL)));
      throw new InputError(`${file} cannot be written, so no file was changed: ${messageOf(error)}`);
    }
  }
  for (const real of staged) await rename(real + PARTIAL, real);
}
