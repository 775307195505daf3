import type { Value } from "../../datasets/value.ts";
import type { CheckResultBase, Status } from "../../run/result.ts";
import type { Condition, Place, WholeCheckBase } from "../../scenario/model.ts";

/** `others` are the sources that its rules link to. */
export interface RulesCheck extends WholeCheckBase {
  kind: "rules";
  /** The ids of `others`, in their order. */
  otherIds: string[];
  /** References are gone once the scenario has been held against the configuration. */
  rules: (Rule | RuleReference)[];
  stopAfter?: number;
  allowEmpty?: boolean;
  mask: string[];
  /** What the test's other checks mask, which these sources need not have. */
  inheritedMask?: string[];
}

export interface RuleSettings {
  id: string;
  label?: string;
  stopAfter?: number;
  allowEmpty?: boolean;
  mask: string[];
}

export interface RuleReference extends RuleSettings {
  kind: "reference";
  place: Place;
}

export interface Rule extends RuleSettings {
  kind: "rule";
  line?: number;
  shared?: SharedLevel;
  when: Clause[];
  requirements: (Clause | Unique)[];
  /** It is skipped where the source lacks one of its fields. */
  ifFieldsExist?: boolean;
  /** Why it is not judged. */
  skipped?: string;
}

export type SharedLevel = "global" | "project";

/** For a record, it holds, does not hold, or cannot be told, since a value cannot be read. */
export type Clause = Comparison | Exists | Group;

export interface Comparison {
  kind: "comparison";
  value: Operand;
  /** Where it is not the condition's own. */
  expected?: Operand;
  condition: Condition;
}

/** A field's name, or a figure from linked records. */
export type Operand = string | Aggregate;

export interface Group {
  kind: "anyOf" | "allOf";
  clauses: Clause[];
}

/** The records of a source that belong to the one being judged. */
export interface Lookup {
  /** Its id. Absent for the check's own source. */
  source?: string;
  links: Link[];
  when: Clause[];
}

export interface Link {
  field: string;
  to: string;
  as?: Condition["as"];
}

export interface Exists extends Lookup {
  kind: "exists" | "notExists";
}

export interface Aggregate extends Lookup {
  function: "count" | "sum" | "min" | "max" | "average";
  field?: string;
}

export interface Unique {
  kind: "unique";
  fields: string[];
  as?: Condition["as"];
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
  /** The level of the configuration that it comes from. */
  shared?: SharedLevel;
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
