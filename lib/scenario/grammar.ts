import { COMPARATORS } from "../checks/comparators.ts";

export const RTEST_NAMESPACE = "http://www.veremes.com/rtest";
export const ASSAY_NAMESPACE = "urn:assay:scenario:1";
export const NAMESPACES = [RTEST_NAMESPACE, ASSAY_NAMESPACE];

const HOUR = 3600;
export const DEFAULT_PROCESS_SECONDS = 6 * HOUR;
export const MAX_PROCESS_SECONDS = 47 * HOUR;
export const MAX_WAIT_SECONDS = 24 * 24 * HOUR;
export const MAX_SOURCE_SECONDS = 840;

/** `verbatim` keeps its white space, `filled` cannot be blank, and `id`, `declaration` and a `literal` take no variables. */
export type ValueType =
  | { kind: "verbatim" | "text" | "filled" | "id" | "declaration" | "list" | "sql" | "boolean" | "encoding" }
  | { kind: "choice"; choices: readonly string[]; literal?: boolean }
  | { kind: "seconds"; min: number; max: number };

export type AttributeRule = ValueType & { required?: boolean };

export interface ChildRule {
  rule: ElementRule;
  required: boolean;
  repeats: boolean;
}

export interface ElementRule {
  attributes?: Record<string, AttributeRule>;
  /** In any order. */
  children?: Record<string, ChildRule>;
  /** Children of which exactly one must be present. */
  oneOf?: string[];
  text?: ValueType;
}

const verbatim: ValueType = { kind: "verbatim" };
const text: ValueType = { kind: "text" };
const filled: ValueType = { kind: "filled" };
const id: ValueType = { kind: "id" };
const list: ValueType = { kind: "list" };
const boolean: ValueType = { kind: "boolean" };
const choice = (...choices: string[]): ValueType => ({ kind: "choice", choices });
const seconds = (min: number, max: number): ValueType => ({ kind: "seconds", min, max });
const required = (type: ValueType): AttributeRule => ({ ...type, required: true });

const one = (rule: ElementRule): ChildRule => ({ rule, required: true, repeats: false });
const optional = (rule: ElementRule): ChildRule => ({ rule, required: false, repeats: false });
const some = (rule: ElementRule): ChildRule => ({ rule, required: true, repeats: true });
const any = (rule: ElementRule): ChildRule => ({ rule, required: false, repeats: true });
const collection = (name: string, rule: ElementRule): ChildRule => optional({ children: { [name]: any(rule) } });

const programs = {
  workspace: optional({ text: filled }),
  command: optional({ attributes: { program: required(filled) }, children: { arg: any({ text: verbatim }) } }),
};

const process: ElementRule = {
  attributes: {
    id,
    label: text,
    host: filled,
    timeout: seconds(1, MAX_PROCESS_SECONDS),
    waitbefore: seconds(0, MAX_WAIT_SECONDS),
    waitafter: seconds(0, MAX_WAIT_SECONDS),
    deletebefore: list,
    deleteafter: list,
    copylogto: text,
  },
  children: {
    ...programs,
    expectedstatus: optional({ text: choice("success", "failure") }),
    parameterCollection: collection("parameter", { attributes: { name: required(filled), value: required(verbatim) } }),
  },
  oneOf: Object.keys(programs),
};

/** Which of these a source takes besides the common ones. `tolerated` ones occur in rTest scenarios, to no effect. */
export const SOURCE_TYPES = {
  file: { required: ["dataset", "request"], optional: ["requestparams"], tolerated: ["format"] },
  logfile: { required: ["dataset"], optional: ["encoding"], tolerated: ["format", "request"] },
  datafile: {
    required: ["dataset", "request"],
    optional: ["format", "layer", "encoding", "delimiter", "decimal", "header", "skip", "footer", "requestparams"],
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

export const sourceAttributes: Record<string, AttributeRule> = {
  ...COMMON_SOURCE_ATTRIBUTES,
  dataset: text,
  format: text,
  layer: text,
  encoding: { kind: "encoding" },
  delimiter: text,
  decimal: choice(".", ",", "none"),
  header: text,
  skip: text,
  footer: text,
  connection: text,
  request: text,
  requestparams: text,
  dbrequest: { kind: "sql" },
  dbcolumn: text,
};

const check: ElementRule = {
  attributes: { id, label: text },
  children: {
    source: one({ attributes: { ref: id, ...sourceAttributes } }),
    condition: one({
      attributes: {
        comparator: required(choice(...COMPARATORS)),
        expectedvalue: verbatim,
        as: choice("text", "number", "date"),
        tolerance: filled,
      },
    }),
  },
};

const rtest: ElementRule = {
  attributes: { id: required(id), label: text, tags: list, enabled: boolean },
  children: {
    deletebefore: optional({ text }),
    processCollection: collection("process", process),
    checkCollection: collection("check", check),
  },
};

export const SCENARIO: ElementRule = {
  attributes: { host: filled, fme: text, trylaunchfolder: boolean },
  children: {
    project: optional({ text }),
    description: optional({ text }),
    variableCollection: collection("variable", {
      attributes: { name: required(id), value: required({ kind: "declaration" }) },
    }),
    triggerCollection: optional({
      children: {
        delivery: any({ attributes: { key: required(filled), bucket: filled } }),
        event: any({ attributes: { source: required(filled), detailtype: filled, detail: list } }),
        schedule: any({ attributes: { cron: required(filled), timezone: filled } }),
      },
    }),
    sourceCollection: collection("source", { attributes: { id: required(id), ...sourceAttributes } }),
    rtestCollection: one({ children: { rtest: some(rtest) } }),
  },
};
