import type { ElementRule, ValueType } from "./grammar-parts.ts";
import { NAMESPACES } from "./namespaces.ts";
import { nearest, suggestName } from "./nearest.ts";
import type { Located, Problems } from "./problems.ts";
import { localName, type XmlElement } from "./xml/document.ts";

/** An attribute, or an element's text, as it was written. */
export interface Field extends Located {
  name: string;
  written: string;
  type: ValueType;
}

/** An element that the grammar knows, with those of its attributes and children that it knows. */
export interface Node extends Located {
  name: string;
  attributes: Map<string, Field>;
  children: Node[];
  text?: Field;
  /** Something in it was refused, so that what it lacks is no news. */
  flawed: boolean;
}

/** Namespaces by prefix. Each scope inherits from the one around it. */
type Scope = Record<string, string | undefined>;

const XML = "http://www.w3.org/XML/1998/namespace";
const SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance";
const FOR_EDITORS = [
  `${SCHEMA_INSTANCE} schemaLocation`,
  `${SCHEMA_INSTANCE} noNamespaceSchemaLocation`,
  `${XML} lang`,
];

/** The table that a document is held against, and where its faults go. */
interface Checking {
  grammar: ElementRule;
  problems: Problems;
}

export function checkStructure(root: XmlElement, grammar: ElementRule, problems: Problems): Node {
  if (localName(root.name) !== "scenario") problems.abandon(root, `The root element is <${root.name}>, not <scenario>`);
  return conform(root, "scenario", grammar, Object.assign(Object.create(null), { xml: XML }), { grammar, problems });
}

export const childNamed = (node: Node, name: string): Node | undefined =>
  node.children.find((child) => child.name === name);

/** The members of one of the node's collections. */
export const membersOf = (node: Node, collection: string): Node[] =>
  node.children.filter((child) => child.name === collection).flatMap((child) => child.children);

function conform(element: XmlElement, name: string, rule: ElementRule, outer: Scope, checking: Checking): Node {
  const { problems } = checking;
  const scope: Scope = Object.create(outer);
  for (const attribute of element.attributes) {
    if (declaresNamespace(attribute.name)) scope[attribute.name.slice("xmlns:".length)] = attribute.value;
  }
  checkNamespace(element, scope, outer, problems);
  const node: Node = { name, offset: element.offset, attributes: new Map(), children: [], flawed: false };
  addAttributes(node, element, rule, scope, problems);
  addChildren(node, element, rule, scope, checking);
  if (rule.text)
    node.text = {
      name: `<${name}>`,
      written: element.text,
      type: rule.text,
      ...(element.textAt ?? { offset: element.offset }),
    };
  else if (element.textAt) {
    problems.error(element.textAt, `<${name}> takes no text`, "Remove it, or make it a comment: <!-- ... -->.");
  }
  return node;
}

const declaresNamespace = (name: string): boolean => name === "xmlns" || name.startsWith("xmlns:");
const prefixOf = (name: string): string => name.slice(0, Math.max(0, name.indexOf(":")));

function checkNamespace(element: XmlElement, scope: Scope, outer: Scope, problems: Problems): void {
  const prefix = prefixOf(element.name);
  const namespace = scope[prefix];
  // An unknown default namespace is reported where it is declared, not on every element below.
  if (NAMESPACES.includes(namespace ?? "") || (!prefix && (!namespace || namespace === outer[prefix]))) return;
  const message = namespace
    ? `The namespace "${namespace}" is not a scenario's`
    : `The prefix "${prefix}" is not declared`;
  problems.error(element, message, `Use the namespace ${NAMESPACES.join(" or ")}, or none.`);
}

function addAttributes(node: Node, element: XmlElement, rule: ElementRule, scope: Scope, problems: Problems): void {
  const rules = rule.attributes ?? {};
  const known = Object.keys(rules);
  const misspelt = new Set<string | undefined>();
  for (const { name: qualified, value, offset } of element.attributes) {
    const [prefix, name] = [prefixOf(qualified), localName(qualified)];
    if (declaresNamespace(qualified) || (prefix && FOR_EDITORS.includes(`${scope[prefix]} ${name}`))) continue;
    const type = known.includes(name) && (!prefix || NAMESPACES.includes(scope[prefix] ?? "")) && rules[name];
    if (!type) {
      const suggestion = suggestAttribute(qualified, rule, scope);
      problems.error({ offset }, `<${node.name}> has no attribute "${qualified}"`, suggestion);
      misspelt.add(nearest(name, known));
      node.flawed = true;
    } else if (node.attributes.has(name)) problems.error({ offset }, `The attribute "${name}" is repeated`);
    else node.attributes.set(name, { name, written: value, type, offset });
  }
  for (const name of known) {
    if (rules[name]?.required && !node.attributes.has(name) && !misspelt.has(name)) {
      problems.error(node, `<${node.name}> needs the attribute "${name}"`);
    }
  }
}

function suggestAttribute(name: string, rule: ElementRule, scope: Scope): string | undefined {
  const prefix = prefixOf(name);
  if (prefix && !scope[prefix]) return `Its prefix is not declared: add xmlns:${prefix}, or remove the attribute.`;
  if (Object.hasOwn(rule.children ?? {}, name)) return `Write it as an element: <${name}>.`;
  return suggestName(localName(name), Object.keys(rule.attributes ?? {}));
}

function addChildren(node: Node, element: XmlElement, rule: ElementRule, scope: Scope, checking: Checking): void {
  const { grammar, problems } = checking;
  const rules = rule.children ?? {};
  const known = Object.keys(rules);
  const seen = new Set<string>();
  for (const child of element.children) {
    const written = localName(child.name);
    // A misspelt element is read as the one that was meant, so that the problems inside it are found too.
    const name = known.includes(written)
      ? written
      : parentsOf(written, grammar).length
        ? undefined
        : nearest(written, known);
    const childRule = name && rules[name];
    if (name !== written) {
      problems.error(child, `<${node.name}> has no element <${child.name}>`, suggestElement(written, rule, grammar));
      node.flawed = true;
    } else if (childRule && !childRule.repeats && seen.has(name)) {
      problems.error(child, `<${node.name}> takes only one <${name}>`);
    }
    if (!childRule) continue;
    seen.add(name);
    node.children.push(conform(child, name, childRule.rule, scope, checking));
  }
  for (const name of known) {
    if (rules[name]?.required && !seen.has(name)) problems.error(node, `<${node.name}> needs a <${name}>`);
  }
  if (rule.oneOf && rule.oneOf.filter((name) => seen.has(name)).length !== 1) {
    problems.error(node, `<${node.name}> needs exactly one of ${tagsOf(rule.oneOf)}`);
  }
}

function suggestElement(name: string, rule: ElementRule, grammar: ElementRule): string | undefined {
  if (Object.hasOwn(rule.attributes ?? {}, name)) return `Write it as an attribute: ${name}="...".`;
  const parents = parentsOf(name, grammar);
  return parents.length ? `It belongs in ${tagsOf(parents)}.` : suggestName(name, Object.keys(rule.children ?? {}));
}

function parentsOf(element: string, rule: ElementRule, name = "scenario"): string[] {
  return Object.entries(rule.children ?? {}).flatMap(([childName, child]) =>
    childName === element ? [name] : parentsOf(element, child.rule, childName),
  );
}

const tagsOf = (names: string[]): string => names.map((name) => `<${name}>`).join(" or ");
