import type { CountedMessage } from "../ibmi/messages.ts";
import type { ClReport } from "../ibmi/model.ts";
import type { ZosJobReport } from "../zos/model.ts";

/** Where a gateway fetches a source from. The source's `dataset` then only names it. */
export type RemoteOrigin = (
  | { connection: string }
  | { /** The id of the one whose spool it is. */ process: string }
) & {
  /** The attributes that choose a part or a reading, such as step and dd. */
  selectors: Record<string, string>;
  /** It is to be compared as a printed report. */
  isReport?: boolean;
};

/** What the system beyond the gateway said of a process, as data. Its kind is the program's. */
export type RemoteReport = ZosJobReport | ClReport;

/** What reports show of such a process. */
export interface JobFacts {
  name: string;
  id: string;
  /** How it ended, in its system's words. */
  code?: string;
  steps?: { name: string; program?: string; code?: string }[];
  /** Those of an IBM i job log that are above maxseverity. */
  messages?: { failing: CountedMessage[]; excepted: number };
}
