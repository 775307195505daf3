import type { CheckResultBase, DifferenceCounts } from "../../run/result.ts";
import type { WholeCheckBase } from "../../scenario/model.ts";

/** `others` holds the expected source, unless there is a baseline. */
export interface ReportCheck extends WholeCheckBase {
  kind: "report";
}

export interface ReportResult extends CheckResultBase {
  kind: "report";
  /** Of sections, or of lines where the report has no breaks. Absent where nothing was judged. */
  counts?: DifferenceCounts;
  samples?: SectionDifference[];
}

export interface SectionDifference {
  kind: "changed" | "missing" | "extra";
  /** Such as "Invoice 000123". */
  section?: string;
  /** Only those that differ. A line that one side lacks has only the other's. */
  lines: { expected?: NumberedLine; observed?: NumberedLine }[];
  /** How many more there are. */
  moreLines?: number;
}

export interface NumberedLine {
  line: number;
  text: string;
}
