import type { Element, Field } from "./fields.ts";
import { blanked } from "./places.ts";
import { captured, substituted, type Traced } from "./traced.ts";

export const LAST_COLUMN = 71;

const STATEMENT = /^(\s*\/\/(?:\S* +(?:DD|EXEC|JOB|SET|PROC|JCLLIB|INCLUDE|OUTPUT)(?= ))? *(?:'[^']*'|[^\s'])*)(.*)$/;
const SET_OR_SYMBOL = /^ *\/\/\S* +SET +.*(?:\n *\/\/ +\w+=.*)*|&&|&([A-Z@#$][A-Z0-9@#$]*)\.?/gm;
const ASSIGNMENT = /([A-Z@#$][A-Z0-9@#$]*)=(?:'([^']*)'|([^\s,]*))/dg;

export function isJcl({ element, name, value }: Field): boolean {
  return !element.attributes.has(name) && /^ *\/\/\S* +(JOB|EXEC|DD) /m.test(value.text);
}

/** The JCL with its comments blanked, and the symbols of its parameters and SET statements filled in. */
export function statementsOf({ element, value }: Field): Traced {
  const lines = value.text.split("\n").map((line) => {
    if (/^\s*\/\/\*/.test(line)) return blanked(line);
    return line.replace(STATEMENT, (_, statement, comment) => statement + blanked(comment));
  });
  const code = { ...value, text: lines.join("\n") };
  const symbols = parametersAround(element);
  const fill = (text: Traced): Traced => substituted(text, /&&|&(\w+)\.?/g, ([, name = ""]) => symbols.get(name));
  return substituted(code, SET_OR_SYMBOL, ({ 0: text, 1: symbol, index }) => {
    if (symbol) return symbols.get(symbol);
    const statement = { text, origins: code.origins.slice(index, index + text.length) };
    for (const match of text.matchAll(ASSIGNMENT)) symbols.set(match[1] as string, fill(captured(statement, match)));
    return blanked(text);
  });
}

function parametersAround({ parent }: Element): Map<string, Traced> {
  const parameters = parent?.parent?.children.find(({ name }) => name === "parameterCollection")?.children ?? [];
  return new Map(
    parameters.map(({ attributes }) => [
      attributes.get("name")?.text.trim().toUpperCase() ?? "",
      attributes.get("value") as Traced,
    ]),
  );
}

/** The changed places whose line would pass the last column, or would move what stands beyond it. */
export function overflowing({ text, origins }: Traced, changed: Set<number>, growth: number): number[] {
  const indent = /^(?:\s*\n)?([ \t]*)/.exec(text)?.[1] ?? "";
  return [...text.matchAll(/.+/g)].flatMap(({ 0: line, index }) => {
    const places = origins.slice(index, index + line.length).filter((origin) => changed.has(origin));
    const length = line.trimEnd().length - (line.startsWith(indent) ? indent.length : 0);
    return growth !== 0 && Math.max(length, length + growth * places.length) > LAST_COLUMN ? places : [];
  });
}
