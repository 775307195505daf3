import { InputError } from "../../lib/errors.ts";
import { findPath } from "../../lib/files/find.ts";
import { hasSlash } from "../../lib/files/paths.ts";
import { diskTree } from "../../lib/files/tree.ts";
import type { CommandProgram } from "../../lib/scenario/model.ts";
import { findProgram, thisHost } from "../launch/find-program.ts";
import { launch } from "../launch/launch.ts";
import type { Visit } from "../visit.ts";
import { type ProcessContext, parameterArgs, type Ran } from "./kind.ts";

export async function findCommand({ program }: CommandProgram, { folder, policy }: Visit): Promise<string> {
  const found = await findProgram(thisHost, folder, program);
  const file = found ?? (/^node(\.exe)?$/.test(program) ? process.execPath : undefined);
  if (!file) throw new InputError(await whyMissing(folder, program));
  await policy.require("programs", file);
  return file;
}

export async function runCommand(command: CommandProgram, context: ProcessContext): Promise<Ran> {
  const file = await findCommand(command, context);
  return { ending: await launch(file, [...command.args, ...parameterArgs(context.process.parameters)], context) };
}

async function whyMissing(folder: string, program: string): Promise<string> {
  if (hasSlash(program)) return `the program ${program} does not exist; a relative path starts at ${folder}`;
  const missing = `the program ${program} is not on the host's PATH`;
  if (await findPath(diskTree, folder, program))
    return `${missing}; write ./${program} for the one beside the scenario`;
  if (program.includes(" ")) return `${missing}; give each argument an <arg> of its own`;
  return `${missing}; install it, or write its full path`;
}
