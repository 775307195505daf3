import { type DuckDb, sqlText } from "../../datasets/duckdb.ts";
import type { Value } from "../../datasets/value.ts";
import type { Comparator, Condition } from "../../scenario/model.ts";
import { compileCondition, itemsBetween, type Outcome, type Predicate } from "../comparators.ts";
import { ConditionFault } from "../condition-fault.ts";
import { parseDecimal } from "../decimal.ts";
import { withinTimeLimit } from "../time-limit.ts";
import { realDateShortcut } from "./date-sql.ts";
import { type Operand, type Operator, orderingShortcuts } from "./ordering-sql.ts";
import { patternShortcuts } from "./pattern-sql.ts";
import type { Shortcut } from "./shortcut.ts";

export interface ConditionOptions {
  /** A VARCHAR expression that stands for the expected value. */
  expected?: string;
  /** Hears of a runaway expression, after which the SQL's answers mean nothing. Without it, the query fails. */
  onFault?: (error: unknown) => void;
}

const POSITIVES: Partial<Record<Comparator, Comparator>> = {
  noeq: "eq",
  nomatch: "match",
  "not in range": "in range",
  "not in list": "in list",
  notnull: "null",
};
const OPERATORS: Partial<Record<Comparator, Operator>> = { gt: ">", lt: "<", gtoe: ">=", ltoe: "<=" };
const MAX_REMEMBERED_PREDICATES = 1000;
const SURELY_NO_NUMBER = "'^[^0-9]*$|[A-DF-Za-df-z]'";

/**
 * A BOOLEAN over a VARCHAR expression: true where the condition holds, false where it does not, and NULL where the
 * value is incomparable. DuckDB answers where it is sure to agree with the conditions' own code, which answers the rest.
 */
export async function conditionSql(
  db: DuckDb,
  condition: Condition,
  value: string,
  { expected, onFault }: ConditionOptions = {},
): Promise<string> {
  const positive = POSITIVES[condition.comparator];
  if (positive) {
    return `(NOT ${await conditionSql(db, { ...condition, comparator: positive }, value, { expected, onFault })})`;
  }
  if (condition.comparator === "null") return `(${value} IS NULL)`;
  const shortcuts =
    expected === undefined
      ? [forNull(condition, value), ...(await againstValue(db, condition, value))]
      : againstOperands(condition, value, [{ sql: expected }]);
  const ownCode = defineCondition(db, condition, onFault)(value, expected ?? sqlText(condition.expected));
  const branches = shortcuts.map(({ when, answer }) => `WHEN ${when} THEN ${answer}`);
  return branches.length > 0 ? `(CASE ${branches.join(" ")} ELSE ${ownCode}::BOOLEAN END)` : `${ownCode}::BOOLEAN`;
}

const answerOf = ({ holds, incomparable }: Outcome): Value => (incomparable ? null : String(holds));

function forNull(condition: Condition, value: string): Shortcut {
  return { when: `${value} IS NULL`, answer: answerOf(compileCondition(condition)(null)) ?? "NULL" };
}

async function againstValue(db: DuckDb, condition: Condition, value: string): Promise<Shortcut[]> {
  const { comparator, expected } = condition;
  if (comparator === "match") return patternShortcuts(db, expected, value);
  if (comparator === "date" || comparator === "time") return [realDateShortcut(expected, comparator, value)];
  const operands = (texts: string[] = []): Operand[] => texts.map((text) => ({ sql: sqlText(text), text }));
  if (comparator === "in list") {
    return againstOperands({ ...condition, comparator: "eq" }, value, operands(itemsBetween("(", ")", expected)));
  }
  if (comparator !== "in range") return againstOperands(condition, value, operands([expected]));
  return orderingShortcuts(condition, value, "BETWEEN", operands(itemsBetween("[", "]", expected)));
}

function againstOperands(condition: Condition, value: string, operands: Operand[]): Shortcut[] {
  const { comparator, as, tolerance } = condition;
  const operator = OPERATORS[comparator];
  if (operator) return orderingShortcuts(condition, value, operator, operands);
  if (comparator !== "eq") return [];
  if (tolerance !== undefined || as === "number" || as === "date") {
    return orderingShortcuts(condition, value, "IN", operands);
  }
  const isSameText = `coalesce(${value}, '') IN (${operands.map(({ sql }) => `coalesce(${sql}, '')`).join(", ")})`;
  const numbers = as ? [] : operands.filter(({ text }) => text === undefined || parseDecimal(text));
  if (numbers.length === 0) return [{ when: "true", answer: isSameText }];
  return [
    { when: isSameText, answer: "true" },
    ...orderingShortcuts(condition, value, "IN", numbers),
    { when: `regexp_matches(coalesce(${value}, ''), ${SURELY_NO_NUMBER})`, answer: "false" },
  ];
}

function defineCondition(
  db: DuckDb,
  condition: Condition,
  onFault: ConditionOptions["onFault"],
): ReturnType<DuckDb["define"]> {
  const predicates = new Map<Value, Predicate>();
  const judge = ([value = null, expected = null]: Value[]): Value => {
    if (predicates.size > MAX_REMEMBERED_PREDICATES) predicates.clear();
    const predicate = predicates.get(expected) ?? predicateOf(condition, expected);
    predicates.set(expected, predicate);
    return answerOf(predicate(value));
  };
  let isStopped = false;
  return db.define(2, (rows) => {
    try {
      if (!isStopped) return withinTimeLimit(() => rows.map(judge));
    } catch (error) {
      if (!onFault) throw error;
      isStopped = true;
      onFault(error);
    }
    return rows.map(() => null);
  });
}

/** Where another field gives what is expected, a value that a scenario could not have written is incomparable. */
function predicateOf(condition: Condition, expected: Value): Predicate {
  try {
    if (expected !== null || condition.comparator === "eq") {
      return compileCondition({ ...condition, expected: expected ?? "" });
    }
  } catch (error) {
    if (!(error instanceof ConditionFault)) throw error;
  }
  return () => ({ holds: false, incomparable: true });
}
