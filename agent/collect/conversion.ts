import { mkdir, readdir } from "node:fs/promises";
import path from "node:path";
import { companionsOf } from "../../lib/datasets/catalog.ts";
import { InputError } from "../../lib/errors.ts";
import { type Located, locate } from "../../lib/files/locate.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { modifiedMsOf } from "../../lib/run/fetch-dataset.ts";
import type { ConversionRequest, JobProcess } from "../../lib/run/job.ts";
import { judgeProcess } from "../../lib/run/judge-process.ts";
import { startAndWait } from "../run-process.ts";
import { collectFile } from "./file.ts";
import type { CollectContext } from "./kind.ts";

/** Has FME convert a file that only FME can read. The result is as old as that file. */
export async function collectConversion(request: ConversionRequest, context: CollectContext): Promise<Located> {
  const original = await collectFile(request, context);
  if ("error" in original) return original;
  const scratch = await context.makeFolder();
  const destination = path.join(scratch, "converted");
  await mkdir(destination);
  const process: JobProcess = {
    program: { kind: "workspace", workspace: request.workspace },
    parameters: [
      { name: "SOURCE", value: path.join(original.parent, original.name) },
      { name: "DESTINATION", value: destination },
    ],
    timeoutSeconds: request.timeoutSeconds,
  };
  const { report } = await startAndWait(process, { ...context, scratch });
  const { status, message, warnings } = judgeProcess({ ...process, expectedStatus: "success" }, report);
  const failure = `it could not be converted by ${request.workspace}`;
  // An error that FME logged and went past may have cost features.
  if (status !== "passed" || warnings) throw new InputError(`${failure}: ${message ?? warnings?.join("; ")}`);

  const [name, another] = await readdir(destination);
  if (name === undefined) throw new InputError(`${failure}: it wrote nothing into the folder $(DESTINATION)`);
  const written = another === undefined ? path.join(destination, name) : destination;
  const converted = await locate(diskTree, scratch, { path: written, companions: companionsOf(written) });
  if ("error" in converted) return converted;
  const modifiedMs = modifiedMsOf(original) ?? 0;
  return { ...converted, files: converted.files.map((file) => ({ ...file, modifiedMs })) };
}
