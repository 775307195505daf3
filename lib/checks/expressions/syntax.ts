import vm from "node:vm";
import { messageOf } from "../../errors.ts";
import { guardOperators } from "./guard.ts";
import { MAX_EXPRESSION_LENGTH } from "./model.ts";

/** Node compiles the text and never runs it, so validation loads no QuickJS. */
export function syntaxFault(text: string, isAttribute: boolean): [message: string, suggestion?: string] | undefined {
  if (!text) return ["The expression is empty"];
  if (text.length > MAX_EXPRESSION_LENGTH) return [`The expression is over ${MAX_EXPRESSION_LENGTH} characters long`];
  if (text.includes("${")) {
    return ["${...} cannot stand in an expression, where a value would become code", "Write variables.name instead."];
  }
  try {
    new vm.Script(`"use strict"; (${text}\n)`);
    const { code, hasLineComment } = guardOperators(text);
    new vm.Script(`"use strict"; (${code})`);
    if (!hasLineComment || !isAttribute) return undefined;
    return ["All after // is a comment, since XML joins the lines of an attribute", "Write the comment as /* ... */."];
  } catch (error) {
    return [
      `The expression cannot be read: ${messageOf(error)}`,
      "Write one JavaScript expression, with no ; after it.",
    ];
  }
}

/** The members of `root` that the text names. Undefined where it may read any. */
export function membersNamed(text: string, root: "variables" | "tests"): string[] | undefined {
  const member = String.raw`\s*\??\.\s*([\p{ID_Continue}$]+)|\s*\[\s*(?:"([^"\\]+)"|'([^'\\]+)')\s*\]`;
  const uses = [...text.matchAll(new RegExp(String.raw`\b${root}\b(?:${member})?`, "gu"))];
  const names = uses.flatMap((use) => use.slice(1).filter(Boolean));
  return names.length === uses.length ? names : undefined;
}
