import type { CheckResultBase, DifferenceCounts } from "../../run/result.ts";
import type { Place, WholeCheckBase } from "../../scenario/model.ts";

/** `others` holds the expected source, unless there is a baseline. */
export interface ReportCheck extends WholeCheckBase {
  kind: "report";
  /** Absent where the file is to show it. */
  carriageControl?: "asa" | "none";
  pageLength?: number;
  headerLines: number;
  footerLines: number;
  /** Absent: another order of the sections passes with a warning. */
  order?: "any" | "same";
  allowEmpty: boolean;
  breaks: Break[];
  /** Those of the whole report. */
  exclusions: Exclusion[];
  masks: (Selector & { columns: Columns })[];
}

/** Chooses lines. Columns and lines start at 1. */
export interface Selector {
  place: Place;
  text?: string;
  /** Where the text starts. Absent: anywhere. */
  column?: number;
  /** Of its page. */
  line?: number;
}

export interface Columns {
  column: number;
  length: number;
}

export interface Exclusion extends Selector {
  /** Absent: the whole line. */
  columns?: Columns;
}

export interface Break extends Selector {
  /** A key's value stands on the line of its text, or in a column below it. */
  kind: "line" | "column" | "format";
  text: string;
  valueColumn?: number;
  valueLength?: number;
  previousLines: number;
  /** From 1, the outermost. A format break without one is a part of the section that it stands in. */
  level?: number;
  exclusions: Exclusion[];
}

export interface ReportResult extends CheckResultBase {
  kind: "report";
  /** Of sections, or of lines where the report has no breaks. Absent where nothing was judged. */
  counts?: DifferenceCounts;
  unit?: "section" | "line";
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
