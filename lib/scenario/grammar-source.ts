import { COBOL_ATTRIBUTES } from "./cobol-options.ts";
import {
  type AttributeRule,
  boolean,
  choice,
  type ElementRule,
  filled,
  id,
  MAX_SOURCE_SECONDS,
  seconds,
  text,
} from "./grammar-parts.ts";

/** Which of these a source takes besides the common ones. `tolerated` ones occur in rTest scenarios, to no effect. */
export const SOURCE_TYPES = {
  file: { required: ["dataset", "request"], optional: ["requestparams"], tolerated: ["format"] },
  logfile: { required: ["dataset"], optional: ["encoding"], tolerated: ["format", "request"] },
  datafile: {
    required: ["dataset", "request"],
    optional: [
      "format",
      "layer",
      "protection",
      "encoding",
      "delimiter",
      "decimal",
      "header",
      "skip",
      "footer",
      "requestparams",
    ].concat(Object.keys(COBOL_ATTRIBUTES)),
    tolerated: [],
  },
  database: {
    required: ["dbrequest"],
    optional: ["dataset", "connection", "dbcolumn", "format"],
    tolerated: ["request"],
  },
} satisfies Record<string, Record<"required" | "optional" | "tolerated", string[]>>;

export const COMMON_SOURCE_ATTRIBUTES: Record<string, AttributeRule> = {
  type: choice(...Object.keys(SOURCE_TYPES)),
  host: filled,
  fresh: boolean,
  timeout: seconds(1, MAX_SOURCE_SECONDS),
};

/** They choose a part of what a gateway fetches, or how it is read. */
export const SELECTOR_ATTRIBUTES: Record<string, AttributeRule> = {
  step: text,
  dd: text,
  occurrence: text,
  spooledfile: text,
  number: text,
  carriagecontrol: choice("strip", "keep"),
};

/** Any source but a query takes them. */
export const REMOTE_ATTRIBUTES = ["connection", "process", ...Object.keys(SELECTOR_ATTRIBUTES)];

export const sourceAttributes: Record<string, AttributeRule> = {
  ...COMMON_SOURCE_ATTRIBUTES,
  dataset: text,
  format: text,
  layer: text,
  protection: text,
  encoding: { kind: "encoding" },
  delimiter: text,
  decimal: choice(".", ",", "none"),
  header: text,
  skip: text,
  footer: text,
  ...COBOL_ATTRIBUTES,
  connection: text,
  process: text,
  ...SELECTOR_ATTRIBUTES,
  request: text,
  requestparams: text,
  dbrequest: { kind: "sql" },
  dbcolumn: text,
};

export const sourceElement: ElementRule = { attributes: { ref: id, ...sourceAttributes } };
