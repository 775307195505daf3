import type { Located } from "./problems.ts";
import type { Node } from "./structure.ts";

const WIDTH = 120;
const INDENT = "  ";

export interface Comment extends Located {
  text: string;
}

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escaped = (text: string, special: RegExp): string =>
  text.replace(special, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);

export const xmlText = (text: string): string => escaped(text, /[&<>\r]/g);

export function xmlAttribute(name: string, value: string): string {
  if (value.includes('"') && !value.includes("'")) return `${name}='${escaped(value, /[&<\t\n\r]/g)}'`;
  return `${name}="${escaped(value, /[&<"\t\n\r]/g)}"`;
}

/** The scenario as an XML document. Each comment stands before the first element that came after it. */
export function printScenario(root: Node, namespace: string, comments: Comment[]): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  const waiting = comments.toSorted((a, b) => b.offset - a.offset);
  const printComments = (before: number, margin: string): void => {
    while ((waiting.at(-1)?.offset ?? before) < before) {
      lines.push(`${margin}<!--${waiting.pop()?.text.replace(/-(?=-|$)/g, "- ")}-->`);
    }
  };
  const print = (node: Node, margin: string): void => {
    printComments(node.offset, margin);
    const attributes = [...node.attributes].map(([name, { written }]) => xmlAttribute(name, written));
    const start = startTag(
      node.name,
      node === root ? [xmlAttribute("xmlns", namespace), ...attributes] : attributes,
      margin,
    );
    if (node.children.length === 0) {
      lines.push(node.text?.written ? `${start}>${xmlText(node.text.written)}</${node.name}>` : `${start}/>`);
      return;
    }
    lines.push(`${start}>`);
    for (const child of node.children) print(child, margin + INDENT);
    lines.push(`${margin}</${node.name}>`);
  };
  print(root, "");
  printComments(Number.POSITIVE_INFINITY, "");
  return `${lines.join("\n")}\n`;
}

/** Without its closing bracket. */
export function startTag(name: string, attributes: string[], margin: string): string {
  const opening = `${margin}<${name}`;
  const oneLine = [opening, ...attributes].join(" ");
  if (oneLine.length + "/>".length <= WIDTH || attributes.length < 2) return oneLine;
  return `${opening} ${attributes.join(`\n${" ".repeat(opening.length + 1)}`)}`;
}
