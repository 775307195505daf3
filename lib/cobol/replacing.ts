import type { Cursor } from "./cursor.ts";
import type { Token } from "./tokens.ts";

export interface Replacement {
  /** Only this end of a word is replaced. */
  part?: "LEADING" | "TRAILING";
  from: Token[];
  to: Token[];
}

/** The pairs of a REPLACING phrase or a REPLACE statement, up to its period. */
export function readReplacements(cursor: Cursor): Replacement[] {
  const replacements: Replacement[] = [];
  do {
    const part = cursor.accept("LEADING", "TRAILING") as Replacement["part"];
    const from = readOperand(cursor);
    if (from.length === 0) cursor.fail("the text to replace is empty");
    cursor.require("BY");
    const to = readOperand(cursor);
    if (part && (from.length > 1 || to.length > 1)) cursor.fail(`${part} replaces a part of one word`);
    replacements.push({ part, from, to });
  } while (cursor.next?.kind !== "period");
  return replacements;
}

function readOperand(cursor: Cursor): Token[] {
  const operand: Token[] = [];
  if (cursor.accept("==")) {
    while (!cursor.accept("==")) operand.push(cursor.take("==", ({ kind }) => kind !== "unclosed"));
    return operand;
  }
  const isText = ({ kind }: Token): boolean => ["word", "mark", "literal"].includes(kind);
  do operand.push(cursor.take("==text==, a word or a literal", isText));
  while (cursor.next?.isAttached && isText(cursor.next));
  return operand;
}

/** What a replacement puts in is not looked at again. */
export function* replaced(tokens: Token[], replacements: Replacement[]): Generator<Token> {
  let followsGap = false;
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at] as Token;
    const found = replacements.find((replacement) => matches(replacement, tokens, at));
    const made = found ? resultOf(found, token) : [token];
    const isAttached: boolean = token.isAttached && !followsGap;
    for (const [index, each] of made.entries()) {
      yield { ...each, file: token.file, line: token.line, isAttached: index === 0 ? isAttached : each.isAttached };
    }
    followsGap = made.length === 0 && !isAttached;
    at += found?.from.length ?? 1;
  }
}

function matches({ part, from }: Replacement, tokens: Token[], at: number): boolean {
  if (!part) return from.every(({ text }, index) => tokens[at + index]?.text === text);
  const [{ kind, text }, wanted] = [tokens[at] as Token, (from[0] as Token).text];
  return kind === "word" && (part === "LEADING" ? text.startsWith(wanted) : text.endsWith(wanted));
}

function resultOf({ part, from, to }: Replacement, token: Token): Token[] {
  if (!part) return to;
  const [{ length }, added] = [(from[0] as Token).text, to[0]?.text ?? ""];
  const text = part === "LEADING" ? added + token.text.slice(length) : token.text.slice(0, -length) + added;
  return text ? [{ ...token, text }] : [];
}
