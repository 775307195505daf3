import path from "node:path";
import { companionsOf, formatOfFile } from "../datasets/catalog.ts";
import { InputError } from "../errors.ts";
import { locate } from "../files/locate.ts";
import { isWithin } from "../files/paths.ts";
import { diskTree } from "../files/tree.ts";
import type { Drafting, Input, Kind, Output, Program } from "./draft.ts";
import { cobol } from "./kinds/cobol.ts";
import { dataset } from "./kinds/dataset.ts";
import { file } from "./kinds/file.ts";
import { report } from "./kinds/report.ts";
import { workspace } from "./kinds/workspace.ts";

/** The first that knows an input takes it. */
const KINDS: Kind[] = [workspace, cobol, dataset, report, file];

/** The parts of a dataset, as from `roads.*`, count once. */
export async function findInputs(paths: string[]): Promise<Input[]> {
  const found = new Map<string, Input>();
  for (const given of paths) {
    const located = await locate(diskTree, process.cwd(), { path: given, companions: companionsOf(given) });
    if ("error" in located) throw new InputError(located.error);
    const { parent, name, isFolder, files } = located;
    const parts = files.map((each) => path.join(parent, each.path));
    found.set(path.join(parent, name), { given, file: path.join(parent, name), isFolder, parts });
  }
  const wholes = [...found.values()].filter(({ file }) => formatOfFile(file));
  return [...found.values()].filter(
    (input) => wholes.includes(input) || !wholes.some(({ parts }) => parts.includes(input.file)),
  );
}

export interface Inputs {
  programs: Program[];
  outputs: Output[];
}

/** Where only programs are named, the outputs are what they have left at their destinations. */
export async function readInputs(inputs: Input[], drafting: Drafting): Promise<Inputs> {
  const read = await readEach(inputs, drafting);
  if (read.outputs.length > 0) return read;
  const left: string[] = [];
  for (const { input, destinations } of read.programs) {
    for (const destination of destinations) {
      const holdsProject = [drafting.folder, input.file].some((own) => isWithin(path, destination, own));
      if (!holdsProject && (await diskTree.stat(destination))) left.push(path.relative(".", destination));
    }
  }
  const found = (await findInputs(left)).filter(({ parts }) => parts.length > 0);
  return { ...read, outputs: (await readEach(found, drafting)).outputs };
}

async function readEach(inputs: Input[], drafting: Drafting): Promise<Inputs> {
  const read: Inputs = { programs: [], outputs: [] };
  for (const input of inputs) {
    for (const kind of KINDS) {
      const made = await kind(input, drafting);
      if (!made) continue;
      if ("checks" in made) read.outputs.push({ ...input, ...made });
      else read.programs.push(made);
      break;
    }
  }
  return read;
}
