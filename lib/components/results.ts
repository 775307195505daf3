import type { Refusal } from "../checks/expressions/model.ts";
import type { TestResult, ValueCheckResult } from "../run/result.ts";
import type { Test } from "../scenario/model.ts";
import type { CallCheck, CallFacts, FieldFacts, Side } from "./model.ts";

export function untriedAssertion(check: CallCheck, { processes }: Test): ValueCheckResult {
  const process = processes.findIndex(({ program }) => program.kind === "component" && program.key === check.key);
  const { program } = processes[process] ?? {};
  const name = program?.kind === "component" ? program.program : "";
  const common = {
    kind: "value",
    id: check.id,
    label: check.label,
    status: "skipped",
    ...check.place,
    process,
  } as const;
  if ("baseline" in check) {
    const { baseline } = check;
    return {
      ...common,
      source: `fields of ${name} that differ from ${baseline}`,
      comparator: "eq",
      expected: "0",
      baseline,
    };
  }
  const { field, stub, stubCall, condition } = check;
  const ofStub = field ? `${field} in call ${stubCall} of ${stub}` : `calls of ${stub}`;
  const source = stub ? ofStub : `${field} of ${name}`;
  if (typeof condition === "string") return { ...common, source, comparator: "eq", expected: "its input" };
  const { comparator } = condition;
  if ("expected" in condition) return { ...common, source, comparator, expected: condition.expected };
  const expectedExpression = comparator === "expression" ? undefined : condition.expression;
  return { ...common, source, comparator, expected: condition.expression, expectedExpression };
}

/** The fields of a test's process whose assertions did not pass. */
export function failedFields({ checks }: Pick<TestResult, "checks">, process: number): Set<string> {
  return new Set(
    checks.flatMap((check) =>
      check.kind === "value" && check.process === process && check.status !== "passed" ? (check.fields ?? []) : [],
    ),
  );
}

/** For expressions, which must not take bytes or the start of a value for the value. */
export function sidesOf({ fields }: CallFacts): Record<Side, Record<string, unknown>> {
  const readable = (field: FieldFacts, side: Side): string | null | Refusal => {
    if (field.invalid?.includes(side)) return { $refused: `holds invalid data: ${field[side]}` };
    if (field.cut?.includes(side)) return { $refused: "is too long to be kept. Check it with <assert>" };
    return field[side] === undefined ? { $refused: "has no value" } : field[side];
  };
  const of = (side: Side): Record<string, unknown> =>
    Object.fromEntries(fields.map((field) => [field.name, readable(field, side)]));
  return { in: of("in"), out: of("out") };
}
