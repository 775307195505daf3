import { startTag, xmlAttribute, xmlText } from "../scenario/print.ts";
import { isXmlText } from "../scenario/xml/text.ts";
import type { Element } from "./draft.ts";

const INDENT = "  ";

/** So that it is not taken for a variable. */
export const literal = (text: string): string => text.replaceAll("${", () => "$${");

export function printDraft(root: Element): string {
  return `${['<?xml version="1.0" encoding="UTF-8"?>', ...linesOf(root, "")].join("\n")}\n`;
}

function linesOf({ name, attributes = {}, text, children = [], comment }: Element, margin: string): string[] {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : xmlAttribute(key, literal(value)),
  );
  const start = startTag(name, written, margin);
  const above = comment === undefined ? [] : [commentOf(comment, margin)];
  if (text !== undefined) return [...above, `${start}>${xmlText(literal(text))}</${name}>`];
  if (children.length === 0) return [...above, `${start}/>`];
  return [
    ...above,
    `${start}>`,
    ...children.flatMap((child) => linesOf(child, margin + INDENT)),
    `${margin}</${name}>`,
  ];
}

function commentOf(text: string, margin: string): string {
  const allowed = [...text].filter(isXmlText).join("");
  return `${margin}<!-- ${allowed.replace(/-(?=-)/g, "- ").replaceAll("\n", `\n${margin}     `)} -->`;
}
