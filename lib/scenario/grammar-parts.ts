const HOUR = 3600;
export const DEFAULT_PROCESS_SECONDS = 6 * HOUR;
export const MAX_PROCESS_SECONDS = 47 * HOUR;
export const MAX_WAIT_SECONDS = 24 * 24 * HOUR;
export const MAX_SOURCE_SECONDS = 840;

/** `verbatim` keeps its white space, `filled` cannot be blank, and `id`, `declaration` and a `literal` take no variables. */
export type ValueType =
  | { kind: "verbatim" | "text" | "filled" | "id" | "declaration" | "list" | "sql" | "cl" | "boolean" | "encoding" }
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

export const verbatim: ValueType = { kind: "verbatim" };
export const text: ValueType = { kind: "text" };
export const filled: ValueType = { kind: "filled" };
export const id: ValueType = { kind: "id" };
export const list: ValueType = { kind: "list" };
export const boolean: ValueType = { kind: "boolean" };
export const choice = (...choices: string[]): ValueType => ({ kind: "choice", choices });
export const seconds = (min: number, max: number): ValueType => ({ kind: "seconds", min, max });
export const required = (type: ValueType): AttributeRule => ({ ...type, required: true });

export const one = (rule: ElementRule): ChildRule => ({ rule, required: true, repeats: false });
export const optional = (rule: ElementRule): ChildRule => ({ rule, required: false, repeats: false });
export const some = (rule: ElementRule): ChildRule => ({ rule, required: true, repeats: true });
export const any = (rule: ElementRule): ChildRule => ({ rule, required: false, repeats: true });
export const collection = (name: string, rule: ElementRule): ChildRule => optional({ children: { [name]: any(rule) } });
