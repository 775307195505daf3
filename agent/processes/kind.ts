import type { JobProcess, ProcessReport } from "../../lib/run/job.ts";
import type { Parameter, Program } from "../../lib/scenario/model.ts";
import type { Visit } from "../visit.ts";

export interface ProcessContext extends Visit {
  process: JobProcess;
  /** An empty file for what the program prints. */
  consoleFile: string;
}

export interface Ran extends Pick<ProcessReport, "ending" | "fme"> {
  /** Absent where the console is the log. */
  logFile?: string;
}

/** Runs one kind of process to its end. An InputError says why it could not start. */
export type ProcessKind<P extends Program = Program> = (program: P, context: ProcessContext) => Promise<Ran>;

export function parameterArgs(parameters: Parameter[]): string[] {
  return parameters.flatMap(({ name, value }) => [`--${name}`, value]);
}
