import type { ElementRule, ValueType } from "../scenario/grammar-parts.ts";
import { RTEST1_SCENARIO } from "../scenario/rtest1/grammar.ts";
import { localName } from "../scenario/xml/document.ts";
import { PREDEFINED, REFERENCE } from "../scenario/xml/entities.ts";
import { SECTION } from "../scenario/xml/outline.ts";
import { captured, joined, part, substituted, type Traced, traced } from "./traced.ts";

export interface Element {
  name: string;
  rule?: ElementRule;
  parent?: Element;
  children: Element[];
  attributes: Map<string, Traced>;
  text: Traced[];
}

/** An attribute or an element's text, with its entities and declared variables filled in. */
export interface Field {
  element: Element;
  /** The attribute's, or for text the element's. */
  name: string;
  kind: ValueType["kind"];
  value: Traced;
}

const QUOTED = `"[^"]*"|'[^']*'`;
const TOKEN = new RegExp(
  `${SECTION.source}|<!DOCTYPE(?:${QUOTED}|[^[>"'])*[[>]|<(?:${QUOTED}|[^>"'])*>|${REFERENCE.source}|[^<&]+`,
  "gs",
);
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/dg;
const ENTITY = /^<!ENTITY\s+(\S+)\s+(?:"([^"]*)"|'([^']*)')/d;

/** The scenario must be valid, which also bounds its entities and variables. */
export function fieldsOf(source: string): Field[] {
  const variables = new Map<string, Traced>();
  const fill = (value: Traced): Traced =>
    substituted(value, /\$\$\{|\$\{([^{}]*)\}/g, ([, name = ""]) => variables.get(name));
  const elements = readElements(traced(source));
  for (const { name, attributes } of elements) {
    const [key, value] = [attributes.get("name"), attributes.get("value")];
    if (name === "variable" && key && value) variables.set(key.text.trim(), fill(value));
  }
  return elements.flatMap((element) => {
    const { rule, attributes, text } = element;
    for (const [name, value] of attributes) attributes.set(name, fill(value));
    const fields = [...attributes].map(([name, value]) => ({ name, kind: rule?.attributes?.[name]?.kind, value }));
    fields.push({ name: element.name, kind: rule?.text?.kind, value: fill(joined(text)) });
    return fields.flatMap(({ kind, ...field }) => (kind && kind !== "declaration" ? { element, kind, ...field } : []));
  });
}

function readElements(document: Traced): Element[] {
  const entities = new Map<string, Traced>();
  const elements: Element[] = [];
  let open: Element | undefined;

  const expand = (value: Traced): Traced =>
    substituted(value, REFERENCE, ([reference]) => {
      const entity = entities.get(reference);
      return characterOf(reference) ?? (entity && expand(entity));
    });

  const declare = (token: Traced): void => {
    const match = ENTITY.exec(token.text);
    if (!match || entities.has(`&${match[1]};`)) return;
    const value = substituted(captured(token, match), /&#\w+;/g, ([reference]) => characterOf(reference));
    entities.set(`&${match[1]};`, value);
  };

  const start = (tag: Traced): void => {
    const name = localName(/[^<\s/>]+/.exec(tag.text)?.[0] ?? "");
    // rTest 1's grammar holds all of the current one.
    const rule = open ? open.rule?.children?.[name]?.rule : RTEST1_SCENARIO;
    const element: Element = { name, rule, parent: open, children: [], attributes: new Map(), text: [] };
    for (const match of tag.text.matchAll(ATTRIBUTE)) {
      element.attributes.set(localName(match[1] as string), expand(captured(tag, match)));
    }
    elements.push(element);
    open?.children.push(element);
    if (!tag.text.endsWith("/>")) open = element;
  };

  const read = (content: Traced): void => {
    for (const { 0: text, index } of content.text.matchAll(TOKEN)) {
      const token = part(content, index, index + text.length);
      const entity = PREDEFINED.has(text) ? undefined : entities.get(text);
      if (entity) read(entity);
      else if (!text.startsWith("<")) open?.text.push(expand(token));
      else if (text.startsWith("<![")) open?.text.push(part(token, "<![CDATA[".length, -"]]>".length));
      else if (/^<[!?]/.test(text)) declare(token);
      else if (text.startsWith("</")) open = open?.parent;
      else start(token);
    }
  };
  read(substituted(document, /\r\n?/g, () => "\n"));
  return elements;
}

function characterOf(reference: string): string | undefined {
  return reference.startsWith("&#")
    ? String.fromCodePoint(Number(`0${reference.slice(2, -1)}`))
    : PREDEFINED.get(reference);
}

/** The connection that an element names, or else the nearest one around it. */
export function connectionOf({ attributes, parent }: Element): string | undefined {
  return attributes.get("connection")?.text.trim() || (parent && connectionOf(parent));
}
