import { SCENARIO } from "../grammar.ts";
import { attributeNote, elementNote } from "../grammar-notes.ts";
import type { ElementRule, ValueType } from "../grammar-parts.ts";
import { ASSAY_NAMESPACE, RTEST_NAMESPACE } from "../namespaces.ts";
import { RTEST1_SCENARIO } from "../rtest1/grammar.ts";
import { anyOrder } from "./any-order.ts";
import { BLANK, simpleTypeOf, VARIABLE } from "./simple-types.ts";
import { documented, type Lines, tag } from "./tag.ts";

/** By file name. A schema with no namespace takes on that of the one that includes it. */
export function schemaFiles(): Record<string, string> {
  const including = (namespace: string): string =>
    fileOf({ targetNamespace: namespace }, tag("include", { schemaLocation: "scenario.xsd" }));
  return {
    "scenario.xsd": schemaOf(SCENARIO),
    "scenario-assay.xsd": including(ASSAY_NAMESPACE),
    "scenario-rtest.xsd": including(RTEST_NAMESPACE),
    "rtest1.xsd": schemaOf(RTEST1_SCENARIO),
  };
}

export function schemaOf(grammar: ElementRule): string {
  const definitions = new Definitions();
  const root = definitions.element("", "scenario", grammar);
  return fileOf({}, root, definitions.lines);
}

function fileOf(attributes: Record<string, string>, ...content: Lines[]): string {
  const schema = { "xmlns:xs": "http://www.w3.org/2001/XMLSchema", ...attributes, elementFormDefault: "qualified" };
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', "<!-- Generated from lib/scenario by `npm run xsd`. -->"];
  return `${[...head, ...tag("schema", schema, ...content)].join("\n")}\n`;
}

/** Named types and groups, each defined once. */
class Definitions {
  readonly lines: Lines = [];
  readonly #names = new Set<string>();
  readonly #known = new Map<ElementRule | string, string>();

  constructor() {
    this.#define("simpleType", "variable", VARIABLE);
    this.#define("simpleType", "blank", BLANK);
  }

  element(parent: string, name: string, rule: ElementRule, occurs = {}): Lines {
    const type = this.#known.get(rule) ?? this.#complexType(name, rule);
    return tag("element", { name, type, ...occurs }, documented(elementNote(parent, name)));
  }

  #complexType(element: string, rule: ElementRule): string {
    // It is named before its children are, since one of them may be itself.
    const name = this.#newName(`${element}Element`);
    this.#known.set(rule, name);
    const attributes = Object.entries(rule.attributes ?? {}).flatMap(([name, type]) => {
      const declaration = { name, type: this.#simpleType(type, `${element}.${name}`) };
      const use = type.required ? "required" : undefined;
      return tag("attribute", { ...declaration, use }, documented(attributeNote(element, name)));
    });
    attributes.push(
      ...tag("anyAttribute", { namespace: "http://www.w3.org/XML/1998/namespace", processContents: "skip" }),
    );
    const { children = {} } = rule;
    if (Object.keys(children).length === 0) {
      const base = rule.text ? this.#simpleType(rule.text, `${element}.text`) : "blank";
      this.lines.push(
        ...tag("complexType", { name }, tag("simpleContent", {}, tag("extension", { base }, attributes))),
      );
      return name;
    }
    const content = anyOrder(rule, {
      element: (child, occurs) => this.element(element, child, children[child]?.rule ?? {}, occurs),
      group: (lines) => tag("group", { ref: this.#define("group", `${element}Rest`, lines) }),
    });
    this.lines.push(...tag("complexType", { name, mixed: rule.text && "true" }, content, attributes));
    return name;
  }

  #simpleType(type: ValueType, owner: string): string {
    const simple = simpleTypeOf(type, owner);
    return simple ? this.#define("simpleType", simple.name, simple.content) : "xs:string";
  }

  #define(kind: "simpleType" | "group", wanted: string, content: Lines): string {
    const key = content.join("\n");
    let name = this.#known.get(key);
    if (name === undefined) {
      name = this.#newName(wanted);
      this.#known.set(key, name);
      this.lines.push(...tag(kind, { name }, content));
    }
    return name;
  }

  #newName(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.#names.has(name); number++) name = `${wanted}${number}`;
    this.#names.add(name);
    return name;
  }
}
