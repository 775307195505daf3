import type { Value } from "../../datasets/value.ts";
import type { CheckResultBase, Status } from "../../run/result.ts";
import type { WholeCheckBase } from "../../scenario/model.ts";

/** `others` are the sources that its rules link to. */
export interface RulesCheck extends WholeCheckBase {
  kind: "rules";
}

export interface RulesResult extends CheckResultBase {
  kind: "rules";
  /** Absent where nothing was judged. */
  rules?: RuleResult[];
}

export interface RuleResult {
  id: string;
  label?: string;
  /** Absent for a shared rule. */
  line?: number;
  status: Status;
  /** The rule in words. */
  description: string;
  /** The records that its <when> selected. */
  examined: number;
  violations: number;
  /** stopafter ended the search, so there may be more. */
  stopped?: true;
  message?: string;
  samples: Violation[];
}

export interface Violation {
  row: number;
  /** The fields that the rule reads, and what it worked out, such as a sum. */
  values: { name: string; value: Value; wrong?: true }[];
  message: string;
}
