import path from "node:path";
import { findPath } from "../lib/files/find.ts";
import { isAbsoluteAnywhere } from "../lib/files/paths.ts";
import { diskTree } from "../lib/files/tree.ts";
import { harmless } from "../lib/reports/wording.ts";
import { sourcesIn } from "../lib/scenario/check-sources.ts";
import type { Scenario } from "../lib/scenario/model.ts";
import { note } from "./output.ts";

/**
 * The scenario's folder, or the launch folder where rTest 1's paths lead somewhere only from there. It is decided
 * once, since outputs must be read where they were written. Workspaces count first: a dataset may be a leftover.
 */
export async function startingFolder(file: string, scenario: Scenario | undefined): Promise<string> {
  const [own, launch] = [path.resolve(path.dirname(file)), process.cwd()];
  if (!scenario?.triesLaunchFolder || own === launch) return own;
  const tests = scenario.tests.filter((test) => test.enabled);
  const workspaces = tests.flatMap((test) =>
    test.processes.flatMap(({ program }) => (program.kind === "workspace" ? [program.workspace] : [])),
  );
  const datasets = sourcesIn(tests).flatMap(({ dataset }) => dataset ?? []);
  for (const paths of [workspaces, datasets]) {
    const relative = [...new Set(paths)].filter((written) => !isAbsoluteAnywhere(written));
    const [inOwn, inLaunch] = [await foundFrom(own, relative), await foundFrom(launch, relative)];
    if (inOwn.length + inLaunch.length === 0) continue;
    const [folder, name, [example]] =
      inLaunch.length > inOwn.length ? [launch, "the launch folder", inLaunch] : [own, "the scenario's folder", inOwn];
    note(harmless(`${file}: relative paths start at ${name}, ${folder}, where ${example} is.`));
    return folder;
  }
  return own;
}

async function foundFrom(folder: string, paths: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const written of paths) {
    // A path that is ambiguous or closed is there. The run says what is wrong with it.
    if (await findPath(diskTree, folder, written).catch(() => true)) found.push(written);
  }
  return found;
}
