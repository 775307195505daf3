import type { CountedMessage, Message, MessageException } from "./messages.ts";

/** A <cl>. Its names are in upper case. What it leaves out is the connection's. */
export interface ClProgram {
  kind: "cl";
  connection: string;
  /** One line, with its variables and parameters quoted. */
  command: string;
  submit: boolean;
  maxSeverity: number;
  libraries?: string[];
  jobDescription?: string;
  jobQueue?: string;
  iasp?: string;
  /** The test's. A plan adds the project's and the global ones. */
  exceptions: MessageException[];
}

/** A submitted job owns what it prints. A server job does not, so what a command prints there is marked. */
export type SpoolOwner = { job: string } | { userData: string };

/** What became of a command, as data. */
export interface ClReport {
  kind: "cl";
  /** number/user/name, or just the name where the system's answer was lost. */
  job: string;
  spool?: SpoolOwner;
  /** Of a submitted job. */
  endCode?: number;
  /** The escape message that no program handled. */
  escape?: Message;
  /** Those above maxseverity. */
  severe?: CountedMessage[];
  /** Why it cannot be judged, or what a time-out or a cancel found and did. */
  trouble?: string;
}
