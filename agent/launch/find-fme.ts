import { InputError } from "../../lib/errors.ts";
import { findMatches } from "../../lib/files/find.ts";
import { findProgram, type Host } from "./find-program.ts";

const HOW_TO_NAME = "give the path of its executable with --fme, or in ASSAY_FME on the host";

/** The one that the job names, else ASSAY_FME's, else the one on PATH, else the newest in the usual folders. */
export async function findFme(host: Host, from: string, named?: string): Promise<string> {
  const chosen = named || host.env.ASSAY_FME;
  if (chosen) {
    const file = (await findProgram(host, from, chosen)) ?? (await findProgram(host, from, `${chosen}/fme`));
    if (!file) throw new InputError(`the FME executable ${chosen} does not exist; ${HOW_TO_NAME}`);
    return file;
  }
  const file = (await findProgram(host, from, "fme")) ?? (await newestInstalled(host, from));
  if (!file) throw new InputError(`FME is neither on the host's PATH nor in its usual folders; ${HOW_TO_NAME}`);
  return file;
}

async function newestInstalled({ tree, env }: Host, from: string): Promise<string | undefined> {
  const programs = env.ProgramFiles ?? "C:/Program Files";
  const patterns =
    tree.paths.sep === "\\"
      ? [programs, "C:/apps"]
          .flatMap((folder) => [`${folder}/FME*/fme.exe`, `${folder}/FME/*/fme.exe`])
          .concat(`${programs}/ArcGIS/Data Interoperability*/fme.exe`)
      : ["/opt/fme-*/fme", "/Library/FME/*/fme"];
  const found = await Promise.all(patterns.map((pattern) => findMatches(tree, from, pattern).catch(() => [])));
  return found.flat().sort((a, b) => versionIn(b).localeCompare(versionIn(a), "en", { numeric: true }))[0];
}

function versionIn(file: string): string {
  return /20\d\d(\.\d+)*/.exec(file)?.[0] ?? "0";
}
