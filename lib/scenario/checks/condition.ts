import { onBytes } from "../../checks/byte-literals.ts";
import { COMPARATORS, compileCondition } from "../../checks/comparators.ts";
import { ConditionFault } from "../../checks/condition-fault.ts";
import { choice, filled, required, verbatim } from "../grammar-parts.ts";
import type { Check, Comparator, Condition, Source } from "../model.ts";
import type { Node } from "../structure.ts";
import type { Values } from "../values.ts";
import type { CheckKind } from "./kind.ts";

export const conditionKind: CheckKind = {
  rule: {
    attributes: {
      comparator: required(choice(...COMPARATORS)),
      expectedvalue: verbatim,
      as: choice("text", "number", "date"),
      tolerance: filled,
    },
  },
  build(node, { names, values, observed }): Check | undefined {
    const source = observed("value");
    const readsField =
      source?.type === "datafile" && source.format === "COBOL" && /^attributeValue/.test(source.request);
    const condition = buildCondition(node, values, readsField);
    if (!source || !condition) return undefined;
    if (source.type === "logfile" && testsForNull(condition.comparator)) {
      const suggestion = 'To find an empty line, use comparator="eq" expectedvalue="".';
      values.problems.error(node, `${condition.comparator} means nothing for a logfile source`, suggestion);
    }
    const literalBytes = readsField ? condition.literalBytes : undefined;
    return {
      kind: "value",
      ...names,
      source: literalBytes ? ({ ...source, literalBytes } as Source) : source,
      condition,
    };
  },
};

const testsForNull = (comparator: Comparator): boolean => comparator === "null" || comparator === "notnull";

/** `isOnCobol`: it tests a COBOL field, whose bytes x'..' literals stand for. */
export function buildCondition(node: Node, values: Values, isOnCobol = false): Condition | undefined {
  const { problems } = values;
  const comparator = values.text(node, "comparator") as Comparator | undefined;
  if (!comparator) return undefined;
  const expected = values.of(node.attributes.get("expectedvalue"));
  if (expected === undefined && !testsForNull(comparator)) {
    return node.flawed ? undefined : problems.error(node, '<condition> needs the attribute "expectedvalue"');
  }
  let condition: Condition = {
    place: problems.placeOf(node),
    comparator,
    expected: expected ?? "",
    as: values.text(node, "as") as Condition["as"],
    tolerance: values.text(node, "tolerance"),
  };
  try {
    if (isOnCobol) condition = onBytes(condition);
    compileCondition(condition);
  } catch (error) {
    if (!(error instanceof ConditionFault)) throw error;
    return problems.error(node.attributes.get(error.attribute) ?? node, error.message, error.suggestion);
  }
  if (comparator.endsWith("in list") && /^\s*\(\s*(['"]).*\1\s*\)\s*$/.test(condition.expected)) {
    problems.warn(node, "Quotes in a list are part of its values", "Write it as (a,b,c), unless the data has them.");
  }
  return condition;
}
