import { existsSync } from "node:fs";
import { readdir, realpath } from "node:fs/promises";
import path from "node:path";
import type { Call } from "../../lib/components/call.ts";
import { InputError } from "../../lib/errors.ts";
import { findPath } from "../../lib/files/find.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { findProgram, thisHost } from "../launch/find-program.ts";
import type { Visit } from "../visit.ts";
import { findFile } from "./job-files.ts";

/** Full paths on this host. */
export interface Inputs extends Pick<Call, "sources" | "libraries" | "copybooks"> {
  cobc: string;
}

/** Within the host's policy. A library holds programs, and so falls under that rule. */
export async function findInputs({ sources, libraries, copybooks }: Call, visit: Visit): Promise<Inputs> {
  const { folder, policy } = visit;
  const cobc = await findProgram(thisHost, folder, "cobc");
  if (!cobc) throw new InputError("GnuCOBOL's cobc is not on the host's PATH; install GnuCOBOL 3");
  await policy.require("programs", cobc);
  const findFolder = async (written: string, rule: "read" | "programs"): Promise<string> => {
    const found = await findPath(diskTree, folder, written);
    if (!found || found.kind === "file")
      throw new InputError(`there is no folder ${written}; a relative path starts at ${folder}`);
    await policy.require(rule, found.path);
    return found.path;
  };
  const inputs = {
    cobc,
    sources: await Promise.all(sources.map((written) => findFile(written, visit))),
    libraries: await Promise.all(libraries.map((written) => findFolder(written, "programs"))),
    copybooks: await Promise.all(copybooks.map((written) => findFolder(written, "read"))),
  };
  await requireUnhidden(inputs.libraries, folder);
  return inputs;
}

/** GnuCOBOL seeks a module in its working directory before any library, so an old one there would be tested unseen. */
async function requireUnhidden(libraries: string[], folder: string): Promise<void> {
  for (const file of (await readdir(folder)).filter((name) => /\.(so|dll|dylib)$/i.test(name))) {
    const library = libraries.find((one) => existsSync(path.join(one, file)));
    if (library && (await realpath(library)) !== folder) {
      throw new InputError(`${file} beside the scenario would hide the one in ${library}. Remove it`);
    }
  }
}
