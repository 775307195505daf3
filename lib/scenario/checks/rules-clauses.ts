import type { Aggregate, Clause, Comparison, Group, Link, Lookup } from "../../checks/rules/model.ts";
import { verbatim } from "../grammar-parts.ts";
import type { Condition } from "../model.ts";
import type { Node } from "../structure.ts";
import type { Values } from "../values.ts";
import { buildCondition } from "./condition.ts";

const isGroup = ({ name }: Node): boolean => name === "anyOf" || name === "allOf";

export const leavesOf = (node: Node): Node[] => (isGroup(node) ? node.children.flatMap(leavesOf) : [node]);

export function buildClauses(nodes: Node[], values: Values): Clause[] {
  return nodes.flatMap((node): Clause | [] => {
    if (isGroup(node)) return buildGroup(node, values);
    if (node.name === "exists" || node.name === "notExists") return { kind: node.name, ...buildLookup(node, values) };
    return buildComparison(node, values) ?? [];
  });
}

function buildGroup(node: Node, values: Values): Group {
  const { problems } = values;
  if (node.children.length === 0 && !node.flawed) problems.error(node, `<${node.name}> is empty`, "Remove it.");
  if (new Set(leavesOf(node).map(({ name }) => name === "when")).size > 1) {
    problems.error(node, `<${node.name}> mixes <when> with requirements`, "Use only <when> in it, or none.");
  }
  return { kind: node.name as Group["kind"], clauses: buildClauses(node.children, values) };
}

function buildLookup(node: Node, values: Values): Lookup {
  const links = node.children.filter(({ name }) => name === "link");
  const filters = node.children.filter(({ name }) => name !== "link");
  const linkOf = (link: Node): Link => {
    const field = values.text(link, "field") ?? "";
    return { field, to: values.text(link, "to") ?? field, as: values.text(link, "as") as Link["as"] };
  };
  return { source: values.text(node, "source"), links: links.map(linkOf), when: buildClauses(filters, values) };
}

function buildComparison(node: Node, values: Values): Comparison | undefined {
  const { problems } = values;
  const comparator = values.text(node, "comparator");
  const [inner] = node.children;
  if (!comparator) return undefined;
  const given = ["field", "expectedvalue", "expectedfield"].filter((name) => node.attributes.has(name));
  if (!inner && !given.includes("field")) {
    const isNews = node.name === "test" && !node.flawed;
    return isNews ? problems.error(node, '<test> needs the attribute "field", or an <aggregate>') : undefined;
  }
  const [parts, needed] = [given.length + (inner ? 1 : 0), comparator.endsWith("null") ? 1 : 2];
  if (parts < needed) {
    const choices = `${inner ? '"field", ' : ""}"expectedvalue" or "expectedfield"`;
    return node.flawed ? undefined : problems.error(node, `<${node.name}> needs the attribute ${choices}`);
  }
  if (parts > needed) {
    const message = needed === 1 ? `${comparator} takes no expected value` : `<${node.name}> expects several things`;
    return problems.error(node, message, "Remove one.");
  }

  const aggregate = inner && buildAggregate(inner, node, values);
  const [field, expectedField] = [values.text(node, "field"), values.text(node, "expectedfield")];
  const value = field ?? aggregate;
  const expected = expectedField ?? (field === undefined ? undefined : aggregate);
  const built = buildCondition(expected ? withStandIn(node, comparator, values) : node, values, !aggregate && "maybe");
  if (!built || !value) return undefined;
  const condition: Condition = { ...built, expected: expected ? "" : built.expected };
  if (aggregate) condition.as ??= "number";
  return { kind: "comparison", value, expected, condition };
}

function buildAggregate(node: Node, test: Node, values: Values): Aggregate {
  const { problems } = values;
  const [comparator = "", as = "number"] = [values.text(test, "comparator"), values.text(test, "as")];
  const name = values.text(node, "function") as Aggregate["function"];
  if (name && name !== "count" && !node.attributes.has("field") && !node.flawed) {
    problems.error(node, `The function ${name} needs the attribute "field"`);
  }
  if (/match|null|date|time/.test(comparator) || (/range|list/.test(comparator) && test.attributes.has("field"))) {
    problems.error(test, `${comparator} means nothing with this <aggregate>`, "Use eq, noeq, gt, gtoe, lt or ltoe.");
  }
  if (as !== "number" && name !== "min" && name !== "max") {
    problems.error(test, `as="${as}" means nothing with the function ${name}`, "Remove it.");
  }
  return { function: name, field: values.text(node, "field"), ...buildLookup(node, values) };
}

/** With an expected value of the right shape, all the rest is validated as in a <condition>. */
function withStandIn(node: Node, comparator: string, values: Values): Node {
  const item = values.text(node, "as") === "date" ? "2000-01-01" : "0";
  const shapes = { range: `[${item},${item}]`, list: `(${item})`, date: "YYYY", time: "HH" };
  const written = Object.entries(shapes).find(([ending]) => comparator.endsWith(ending))?.[1] ?? item;
  const standIn = { name: "expectedvalue", written, type: verbatim, offset: node.offset };
  return { ...node, attributes: new Map([...node.attributes, [standIn.name, standIn]]) };
}
