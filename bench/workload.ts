/** One program, run as a whole process. */
export interface Side {
  name: string;
  /** By default Node. Another's output is thrown away, and its memory is not measured. */
  program?: string;
  args: string[];
  /** The exit code of a run that went well. By default 0. */
  exitCode?: number;
  /** What it found, from what it printed. It is the same at every run, and for every side with the same `question`. */
  answer(stdout: string): string;
  /** Sets apart the sides that do different work, such as one rule and ten. */
  question?: string;
}

/** Sides go by name. A ratio is of median times. */
export type Target = { side: string; atMostTimes: number; of: string } | { side: string; atMostMegabytes: number };

export interface Workload {
  title: string;
  /** How often each side runs. By default 5. */
  rounds?: number;
  /** Makes the data. `folder` is the workload's own, and empty. */
  prepare(folder: string): Promise<Side[]>;
  targets: Target[];
}
