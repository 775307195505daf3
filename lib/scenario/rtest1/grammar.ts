import { SCENARIO } from "../grammar.ts";
import type { ChildRule, ElementRule, ValueType } from "../grammar-parts.ts";
import { localName, type XmlElement } from "../xml/document.ts";

/** A lone <name> is more likely a slip in a current scenario, and is reported as one. */
export function isRtest1(root: XmlElement): boolean {
  const has = (name: string): boolean => root.children.some((child) => localName(child.name) === name);
  return has("fme_path") || (has("name") && has("author"));
}

const text: ValueType = { kind: "text" };
const element = (type: ValueType, required = false): ChildRule => ({ rule: { text: type }, required, repeats: false });

const CONDITION_TYPES = ["featuresCount", "featuresCountByFtAndGeometry", "attributeValue", "regExp"];

interface Extension extends Pick<ElementRule, "attributes" | "children"> {
  /** Required attributes for which rTest 1 has something else. */
  waived?: string;
}

/** What rTest 1 has beside the current grammar, by the names of an element's parent and of itself. */
const EXTENSIONS: Record<string, Extension> = {
  "/scenario": {
    children: { name: element(text, true), author: element(text), fme_path: element(text, true) },
  },
  "rtestCollection/rtest": {
    children: { enabled: element({ kind: "boolean" }), name: element(text, true) },
    waived: "id",
  },
  "processCollection/process": { children: { description: element(text), logfile: element(text) } },
  "checkCollection/check": { children: { description: element(text) } },
  "check/source": { attributes: { ft: text } },
  "check/condition": {
    attributes: {
      type: { kind: "choice", choices: CONDITION_TYPES, literal: true },
      expected: { kind: "verbatim" },
      attribute: text,
      row: text,
    },
    waived: "comparator",
  },
};

function extended(rule: ElementRule, parent: string, name: string): ElementRule {
  const extension = EXTENSIONS[`${parent}/${name}`];
  if (!extension && !Object.keys(EXTENSIONS).some((path) => path.startsWith(`${name}/`))) return rule;
  const attributes = Object.entries(rule.attributes ?? {}).map(([key, type]) => [
    key,
    key === extension?.waived ? { ...type, required: false } : type,
  ]);
  const children = Object.entries(rule.children ?? {}).map(([key, child]) => [
    key,
    { ...child, rule: extended(child.rule, name, key) },
  ]);
  return {
    ...rule,
    attributes: { ...extension?.attributes, ...Object.fromEntries(attributes) },
    children: { ...extension?.children, ...Object.fromEntries(children) },
  };
}

/** Built on the current grammar, so that whatever is added there can stand in an rTest 1 scenario too. */
export const RTEST1_SCENARIO = extended(SCENARIO, "", "scenario");
