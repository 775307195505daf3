import type { SourcePlace } from "./copybook-error.ts";
import { codeLines } from "./source.ts";

export interface SourceText {
  /** For messages. */
  file: string;
  text: string;
}

/** What COPY REPLACING calls a text word. A mark is a bracket or a colon, and a fence is the `==` around pseudo-text. */
export interface Token extends SourcePlace {
  kind: "word" | "mark" | "literal" | "unclosed" | "period" | "fence";
  /** A literal as written, with its quotes. Anything else in upper case. */
  text: string;
  /** No space comes before it, as within `9(5)V99` or `:TAG:-NAME`. */
  isAttached: boolean;
}

const KINDS = ["literal", "unclosed", "fence", "mark", "period", "word"] as const;
const TOKEN = new RegExp(
  [
    `((?:N?X|[NZG])?(?:(?:"[^"]*")+|(?:'[^']*')+))`,
    `(["'].*)`,
    "(==)",
    "([():])",
    String.raw`(\.(?=\s|$|==))`,
    String.raw`((?:[^\s"'():.,;=]|[.,;](?![\s"']|$|==)|=(?!=))+|\.)`,
  ].join("|"),
  "gi",
);

/** These only shape a compiler's listing. */
const LISTING_CONTROL = /^\s*(EJECT|SKIP[123]|TITLE\s+("[^"]*"|'[^']*'))\s*\.?$/i;

/** Takes any text, and never throws. */
export function tokensOf({ file, text: source }: SourceText): Token[] {
  const tokens: Token[] = [];
  for (const { text, line } of codeLines(source)) {
    if (LISTING_CONTROL.test(text)) continue;
    let end = -1;
    for (const match of text.matchAll(TOKEN)) {
      const kind = KINDS[match.indexOf(match[0], 1) - 1] as Token["kind"];
      const spelling = kind === "word" ? match[0].toUpperCase() : match[0];
      tokens.push({ kind, text: spelling, file, line, isAttached: match.index === end });
      end = match.index + match[0].length;
    }
  }
  return tokens;
}

/** Joins attached words and marks into whole names and pictures, once nothing more is to be replaced. */
export function joined(tokens: Token[]): Token[] {
  const whole: Token[] = [];
  for (const token of tokens) {
    const last = whole.at(-1);
    if (token.kind !== "word" && token.kind !== "mark") whole.push(token);
    else if (token.isAttached && last?.kind === "word") last.text += token.text;
    else whole.push({ ...token, kind: "word" });
  }
  return whole;
}

/** What stands between a literal's quotes. */
export function unquoted(literal: string): string {
  const quote = literal.slice(-1);
  return literal.slice(literal.indexOf(quote) + 1, -1).replaceAll(quote + quote, quote);
}
