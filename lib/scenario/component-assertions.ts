import { type Assertion, type CallCheck, type FieldAssertion, isActive } from "../components/model.ts";
import { buildComputed, buildCondition, expressionOf } from "./checks/condition.ts";
import { wholeNumber } from "./job.ts";
import type { Process } from "./model.ts";
import type { Node } from "./structure.ts";
import type { Values } from "./values.ts";

const MAX_STUB_CALL = 1_000_000;
const OF_CONDITIONS = ["expectedvalue", "expression", "expectedexpression", "as", "tolerance"];

export const assertionNodes = (component: Node): Node[] =>
  component.children.filter(({ name }) => name === "assert" || name === "compareResult");

/** They come before the test's other checks. */
export function checksOfCalls(processes: Process[]): CallCheck[] {
  return processes.flatMap(({ program }) =>
    program.kind === "component"
      ? program.assertions.filter(isActive).map((each): CallCheck => ({ ...each, kind: "call", key: program.key }))
      : [],
  );
}

export function buildAssertion(node: Node, values: Values): Assertion | undefined {
  const { problems } = values;
  const [id, label, message, field, stub] = ["id", "label", "message", "field", "stub"].map((name) =>
    values.text(node, name),
  );
  const common = { id, label, message, place: problems.placeOf(node) };
  if (node.name === "compareResult") {
    return { ...common, baseline: values.text(node, "baseline") ?? "", ignore: values.list(node, "ignore") };
  }
  if (!field && !stub) return node.flawed ? undefined : problems.error(node, '<assert> needs "field" or "stub"');
  if (Boolean(field && stub) !== node.attributes.has("call")) {
    const suggestion = 'Write stub="NAME" call="1" field="NAME", or stub="NAME" alone to count its calls.';
    return problems.error(node, '"call" goes with "stub" and "field", and they need it', suggestion);
  }
  const condition = conditionOf(node, values);
  if (condition === "same" && stub) return problems.error(node, "same means nothing for a stub");
  const stubCall = wholeNumber(node, "call", 1, MAX_STUB_CALL, values);
  return condition && { ...common, field, stub, stubCall, condition };
}

function conditionOf(node: Node, values: Values): FieldAssertion["condition"] | undefined {
  const comparator = values.text(node, "comparator");
  if (comparator === "noassert") return comparator;
  if (comparator === "same") {
    const idle = OF_CONDITIONS.find((name) => node.attributes.has(name));
    return idle ? values.problems.error(node, `"${idle}" means nothing beside same`, "Remove it.") : comparator;
  }
  const attributes = new Map([...node.attributes].filter(([name]) => [...OF_CONDITIONS, "comparator"].includes(name)));
  const bare = { ...node, attributes };
  const expression = expressionOf(bare);
  return expression ? buildComputed(bare, expression, values) : buildCondition(bare, values, true);
}
