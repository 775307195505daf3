/** A <job>. Its names are in upper case. */
export interface JobProgram extends JobExpectation {
  kind: "job";
  connection: string;
  jcl: { file: string; encoding?: string } | { text: string } | { member: string };
  uploads: Upload[];
}

export interface JobExpectation {
  maxcc: number;
  /** Such as S0C7 or U0100. */
  abend?: string;
  steps: StepExpectation[];
}

/** It has one of the three. */
export interface StepExpectation {
  /** STEP or STEP.PROCSTEP. */
  name: string;
  maxcc?: number;
  cc?: number;
  flushed?: boolean;
}

export interface Upload {
  file: string;
  dataset: string;
  /** How the file holds records, which then go as they are. Absent for text. */
  records?: "F" | "V";
  /** Of a text file. */
  encoding?: string;
  /** How to make the data set where there is none. */
  allocate?: Allocation;
}

export interface Allocation {
  recfm: string;
  lrecl: number;
}

/** What JES last said of a job. */
export interface ZosJobReport {
  kind: "job";
  name: string;
  id: string;
  /** INPUT, ACTIVE or OUTPUT. */
  status: string | null;
  /** Such as "Job is queued for execution". */
  phase?: string;
  retcode: string | null;
  steps: ZosStep[];
  /** The first of JES's messages that tell of a fault. */
  diagnosis?: string;
  /** Where it was given up: true once z/OS has cancelled it, or why it has not. */
  cancelled?: true | string;
}

export interface ZosStep {
  /** STEP or STEP.PROCSTEP. */
  name: string;
  program?: string;
  /** Such as CC 0004, ABEND S0C7 or FLUSHED. */
  completion: string | null;
}
