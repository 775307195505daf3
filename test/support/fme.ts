import path from "node:path";

export const fmeStandIn = path.resolve(import.meta.dirname, "../stand-ins/fme.mjs");

/** In `write`, `copy` and `reason`, `$(name)` stands for a parameter. */
interface Workspace {
  behaviour?: "succeed" | "fail" | "fail-on-shutdown" | "hang" | "crash" | "cut-short" | "no-log" | "no-licence";
  exitCode?: number;
  /** Why it fails. */
  reason?: string;
  /** Parameters without which it fails. */
  required?: string[];
  defaults?: Record<string, string>;
  /** Output files, each with its text. */
  write?: Record<string, string>;
  /** Output files, each with the file that it is a copy of. */
  copy?: Record<string, string>;
  /** Counts by feature type, and lines, for the log. */
  read?: Record<string, number>;
  written?: Record<string, number>;
  warnings?: string[];
  errors?: string[];
}

/** The text of a workspace for the stand-in, whose log gives 62.5 s and a peak of 60964 kB. */
export const fmeWorkspace = (workspace: Workspace = {}) => JSON.stringify(workspace);
