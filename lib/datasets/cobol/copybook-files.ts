import { posix } from "node:path";
import { withForwardSlashes } from "../../files/paths.ts";
import type { DatasetName } from "../../run/job.ts";
import type { CobolOptions } from "./options.ts";

export const MAX_COPYBOOK_BYTES = 1024 * 1024;

/** In the order in which they are tried after a name. A program or a data file may have the same one. */
export const COPYBOOK_EXTENSIONS = [".cpy", ".copy", "", ".cbl", ".cob", ".cobol", ".inc", ".dcl", ".txt"];

/** The copybook's own folder comes first. */
export function librariesOf({ copybook = "", copypath = [] }: CobolOptions): DatasetName[] {
  const only = { extensions: COPYBOOK_EXTENSIONS, maxBytes: MAX_COPYBOOK_BYTES };
  return [posix.dirname(withForwardSlashes(copybook)), ...copypath].map((path) => ({ path, companions: [], only }));
}

/** All that a source's copybook may need. Which of it does is known only once it is parsed. */
export function copybookFilesOf(source: CobolOptions): DatasetName[] {
  return source.copybook === undefined ? [] : [{ path: source.copybook, companions: [] }, ...librariesOf(source)];
}
