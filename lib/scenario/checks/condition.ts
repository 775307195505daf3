import { onBytes } from "../../checks/byte-literals.ts";
import { COMPARATORS, compileCondition } from "../../checks/comparators.ts";
import { ConditionFault } from "../../checks/condition-fault.ts";
import { choice, filled, verbatim } from "../grammar-parts.ts";
import type { Check, Comparator, Condition, ExpressionCondition, Source } from "../model.ts";
import type { Field, Node } from "../structure.ts";
import type { Values } from "../values.ts";
import type { CheckKind } from "./kind.ts";
import { buildExpression, javaScript } from "./verify.ts";

export const conditionKind: CheckKind = {
  rule: {
    attributes: {
      comparator: choice(...COMPARATORS),
      expectedvalue: verbatim,
      expression: javaScript,
      expectedexpression: javaScript,
      as: choice("text", "number", "date"),
      tolerance: filled,
    },
  },
  build(node, { names, values, observed }): Check | undefined {
    const source = observed("value");
    const readsField =
      source?.type === "datafile" && source.format === "COBOL" && /^attributeValue/.test(source.request);
    const field = expressionOf(node);
    const condition = field ? buildComputed(node, field, values) : buildCondition(node, values, readsField);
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

const testsForNull = (comparator: string): boolean => comparator === "null" || comparator === "notnull";

export const expressionOf = ({ attributes }: Node): Field | undefined =>
  attributes.get("expression") ?? attributes.get("expectedexpression");

function comparatorOf(node: Node, values: Values): Comparator | undefined {
  if (node.attributes.has("comparator") || node.flawed) return values.text(node, "comparator") as Comparator;
  return values.problems.error(node, `<${node.name}> needs the attribute "comparator"`);
}

export function buildComputed(node: Node, field: Field, values: Values): ExpressionCondition | undefined {
  const { problems } = values;
  const isVerdict = field.name === "expression";
  for (const other of node.attributes.values()) {
    if (other === field || !(isVerdict || other.name === "expectedvalue")) continue;
    problems.error(other, `"${other.name}" means nothing beside "${field.name}"`, "Remove one of the two.");
  }
  const expression = buildExpression(field, values);
  if (isVerdict) return expression && { place: problems.placeOf(node), comparator: "expression", ...expression };
  const comparator = comparatorOf(node, values);
  if (!comparator || !expression) return undefined;
  if (testsForNull(comparator)) return problems.error(field, "null and notnull take no expected value", "Remove it.");
  const settings = settingsOf(node, comparator, values);
  const fault = faultIn(() => compileCondition({ ...settings, expected: sampleFor(settings) }));
  if (fault && fault.attribute !== "expectedvalue") return report(fault, node, values);
  return { ...settings, ...expression };
}

/** An expected value with which the other attributes can be tried. */
function sampleFor({ comparator, as }: Omit<Condition, "expected">): string {
  const value = as === "date" ? "2000-01-01" : "1";
  if (comparator.endsWith("in range")) return `[${value},${value}]`;
  return comparator.endsWith("in list") ? `(${value})` : value;
}

function settingsOf(node: Node, comparator: Comparator, values: Values): Omit<Condition, "expected"> {
  return {
    place: values.problems.placeOf(node),
    comparator,
    as: values.text(node, "as") as Condition["as"],
    tolerance: values.text(node, "tolerance"),
  };
}

function faultIn(attempt: () => unknown): ConditionFault | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof ConditionFault) return error;
    throw error;
  }
}

function report({ attribute, message, suggestion }: ConditionFault, node: Node, { problems }: Values): undefined {
  return problems.error(node.attributes.get(attribute) ?? node, message, suggestion);
}

/** `isOnCobol`: it tests a COBOL field, whose bytes x'..' literals stand for. A rule's source is not known yet. */
export function buildCondition(
  node: Node,
  values: Values,
  isOnCobol: boolean | "maybe" = false,
): Condition | undefined {
  const { problems } = values;
  const expression = expressionOf(node);
  if (expression) return problems.error(expression, `<${node.name}> takes no expression`, "Use a <condition>.");
  const comparator = comparatorOf(node, values);
  if (!comparator) return undefined;
  const expected = values.of(node.attributes.get("expectedvalue"));
  if (expected === undefined && !testsForNull(comparator)) {
    return node.flawed
      ? undefined
      : problems.error(
          node,
          `<${node.name === "assert" ? "assert" : "condition"}> needs the attribute "expectedvalue"`,
        );
  }
  let condition: Condition = { ...settingsOf(node, comparator, values), expected: expected ?? "" };
  const fault = faultIn(() => {
    if (isOnCobol === true) condition = onBytes(condition);
    compileCondition(condition);
  });
  const mayHold = isOnCobol === "maybe" && !faultIn(() => compileCondition(onBytes(condition)));
  if (fault && !mayHold) return report(fault, node, values);
  if (comparator.endsWith("in list") && /^\s*\(\s*(['"]).*\1\s*\)\s*$/.test(condition.expected)) {
    problems.warn(node, "Quotes in a list are part of its values", "Write it as (a,b,c), unless the data has them.");
  }
  return condition;
}
