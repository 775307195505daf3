import { type DuckDb, sqlText } from "../../datasets/duckdb.ts";
import type { Shortcut } from "./shortcut.ts";

const ESCAPED_SIGN = String.raw`\\[!-/:-@\[-\x60{-~]`;
const MEMBER = String.raw`(?:[^\\\[\]\-]|${ESCAPED_SIGN})`;
const TOKENS = [
  String.raw`[^\\\[\]{}(]`,
  ESCAPED_SIGN,
  String.raw`\\[dDwWsSb]`,
  String.raw`\((?:\?:|(?!\?))`,
  String.raw`\{(?:0|[1-9]\d{0,2})(?:,(?:[1-9]\d{0,2})?)?\}`,
  String.raw`\[\^?(?!\^)(?:\\[dws]|${MEMBER}(?:-${MEMBER})?)+-?\]`,
];
/** The part of the syntax that RE2 reads as Perl does. */
const SHARED_SYNTAX = new RegExp(String.raw`^(?:\(\?i\))?(?:${TOKENS.join("|")})+$`, "u");
/** Letter case, spaces and the edges of words agree only within printable ASCII. */
const NEEDS_ASCII = /^\(\?i\)|\\[sSb]/;

/** None for a pattern that RE2 would refuse or read otherwise. */
export async function patternShortcuts(db: DuckDb, pattern: string, value: string): Promise<Shortcut[]> {
  const needsAscii = NEEDS_ASCII.test(pattern);
  if (!SHARED_SYNTAX.test(pattern) || (needsAscii && /[^ -~]/.test(pattern))) return [];
  // The group keeps DuckDB from rewriting the pattern as a LIKE, which loses an anchor in the middle.
  const matches = (text: string): string => `regexp_matches(${text}, ${sqlText(`(${pattern})`)})`;
  const isAccepted = await db.all(`SELECT ${matches("''")}`).then(Boolean, () => false);
  // Perl's $ also matches before a last line end.
  const when = needsAscii ? `regexp_full_match(${value}, '[ -~]*')` : `NOT contains(${value}, chr(10))`;
  return isAccepted ? [{ when, answer: matches(value) }] : [];
}
