/** JavaScript as the scenario wrote it. */
export interface Expression {
  expression: string;
  /** Those that it can read. */
  variables: Record<string, string>;
}

/** Stands in a scope for what an expression must not read. An `unlisted` one is not among its parent's keys. */
export interface Refusal {
  $refused: string;
  unlisted?: true;
}

export interface Evaluation {
  /** With its operators guarded. */
  code: string;
  /** The names that it sees, as plain data. */
  scope: Record<string, unknown>;
  /** It is evaluated with each as `value`, until it is true. */
  lines?: string[];
}

export type Answer = ({ gave: Gave } | { fault: string }) & {
  /** The last values that it read, by path. */
  read: [path: string, value: unknown][];
  /** The index of the line that ended the search. */
  line?: number;
};

export type Gave =
  | { type: "boolean"; value: boolean }
  | { type: "text" | "number"; value: string }
  | { type: "list"; items: Gave[] }
  | { type: "other"; description: string };

/** The function that guarded code calls in place of an operator. */
export const OPERATE = "$operate";

export const MAX_EXPRESSION_LENGTH = 10_000;
export const MAX_EXPRESSION_DEPTH = 64;
export const MAX_MEMORY_MIB = 128;
export const MAX_DECIMAL_DIGITS = 1000;
/** Of all the expressions of one test, so that its Judge step ends well within a Lambda's time. */
export const MAX_TEST_SECONDS = 120;
export const MAX_LOG_CHARACTERS = 4_000_000;
export const MAX_VALUES_SHOWN = 20;
