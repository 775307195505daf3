import type { Value } from "../../datasets/value.ts";
import type { CheckResultBase, DifferenceCounts } from "../../run/result.ts";
import type { Condition, WholeCheckBase } from "../../scenario/model.ts";

/** `others` holds the expected source, unless there is a baseline. */
export interface CompareCheck extends WholeCheckBase {
  kind: "compare";
  pair: "key" | "order" | "any";
  key: string[];
  /** Besides the key. Empty for all. */
  only: string[];
  ignore: string[];
  mask: string[];
  defaults: Leniency;
  fields: FieldSetting[];
  filters: { field: string; condition: Condition }[];
  allowEmpty?: boolean;
  ignoreCrs?: boolean;
}

export interface Leniency {
  tolerance?: string;
  relativeTolerance?: string;
  trim?: boolean;
  ignoreCase?: boolean;
}

export interface FieldSetting extends Leniency {
  name: string;
  /** Its name on the expected side. */
  to?: string;
  as?: "text" | "number" | "date" | "boolean" | "geometry";
}

export interface CompareResult extends CheckResultBase {
  kind: "compare";
  /** Absent where nothing was judged. */
  counts?: DifferenceCounts;
  /** How many records differ in each field that does. */
  fields?: { name: string; changed: number }[];
  /** Those that only one side has. */
  columns?: { missing: string[]; extra: string[] };
  /** Of both sides together. They are paired as well as they can be, and are not differences in themselves. */
  keys?: { duplicate: number; null: number };
  samples?: Difference[];
}

export interface Difference {
  kind: "changed" | "missing" | "extra";
  key?: { name: string; value: Value }[];
  /** From 1, where they are known. */
  row?: number;
  expectedRow?: number;
  /** Of a changed record, the fields that differ. Of another, all that are compared. */
  fields: FieldDifference[];
}

export interface FieldDifference {
  name: string;
  /** A geometry is WKT, which may be cut. */
  expected?: Value;
  observed?: Value;
  /** For a drawing, simplified. */
  shapes?: { expected?: Shape; observed?: Shape };
}

export interface Shape {
  /** Lines, rings and single points, as [x, y]. */
  paths: [number, number][][];
  filled: boolean;
}
