import type { Expression } from "../../checks/expressions/model.ts";
import { membersNamed, syntaxFault } from "../../checks/expressions/syntax.ts";
import { type ElementRule, id, text, type ValueType } from "../grammar-parts.ts";
import type { VerifyCheck } from "../model.ts";
import type { Field, Node } from "../structure.ts";
import type { Values } from "../values.ts";
import type { CheckContext, CheckKind } from "./kind.ts";

/** No variable is filled in, so that a value never becomes code. */
export const javaScript: ValueType = { kind: "declaration" };

export const verifyKind: CheckKind = {
  rule: { attributes: { expression: javaScript }, text: javaScript },
  build: buildVerify,
};

/** Directly in a <checkCollection>, where it is the check itself. */
export const LONE_VERIFY: ElementRule = { attributes: { id, label: text, expression: javaScript }, text: javaScript };

export function buildVerify(
  node: Node,
  { names, values }: Pick<CheckContext, "names" | "values">,
): VerifyCheck | undefined {
  const [field, second] = [node.attributes.get("expression"), node.text].filter((each) => each?.written.trim());
  if (second) return values.problems.error(second, "<verify> has two expressions", "Keep the attribute or the text.");
  if (!field) {
    const suggestion = 'Give it as expression="...", or as the text of the element.';
    return node.flawed ? undefined : values.problems.error(node, "<verify> needs an expression", suggestion);
  }
  const expression = buildExpression(field, values, field !== node.text);
  return expression && { kind: "verify", ...names, place: values.problems.placeOf(node), ...expression };
}

export function buildExpression(field: Field, values: Values, isAttribute = true): Expression | undefined {
  const expression = field.written.trim();
  const fault = syntaxFault(expression, isAttribute);
  if (fault) return values.problems.error(field, ...fault);
  return { expression, variables: values.variables.pick(membersNamed(expression, "variables"), field) };
}
