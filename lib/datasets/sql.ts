import { InputError } from "../errors.ts";

/** For a query whose source has no timeout. */
export const QUERY_SECONDS = 30;

export interface Dialect {
  /** Matches one string, quoted name or word. Any other character is a token by itself. */
  token: RegExp;
  nestsComments: boolean;
  /** Whether a word would do more than read. It comes as written, with the two that follow it. */
  refuses(words: string[]): boolean;
}

export interface Statement {
  sql: string;
  /** Every word and quoted name in it, in lower case. */
  names: string[];
}

/** The one SELECT in a dbrequest, in a form that can stand in brackets. */
export function selectStatementOf(request: string, dialect: Dialect): Statement {
  const [directive = "", delimiter = ";"] = /^\s*FME_SQL_DELIMITER\s+(\S)/i.exec(request) ?? [];
  const tokens = tokensOf(request.slice(directive.length), dialect);
  while (tokens.length > 0 && [" ", ";", delimiter].includes(tokens.at(-1) as string)) tokens.pop();
  const words = tokens.filter((token) => token !== " ");

  if (!/^(select|with)$/i.test(words[0] ?? "")) {
    throw new InputError(`the query must be one SELECT or WITH statement, and not ${words[0] ?? "empty"}`);
  }
  let depth = 0;
  for (const [index, word] of words.entries()) {
    if (word === ";") throw new InputError("the query must be one statement, but has more after a semicolon");
    if (/^['"`]$/.test(word)) throw new InputError(`the query has a ${word} that is never closed`);
    if (word === "(" || word === "[") depth++;
    if ((word === ")" || word === "]") && --depth < 0) break;
    if (dialect.refuses(words.slice(index, index + 3))) {
      const deed = words[index + 1] === "(" ? `call ${word}()` : `use ${word}`;
      throw new InputError(`the query may not ${deed}: a check only reads its own database`);
    }
  }
  if (depth !== 0) throw new InputError("the query's brackets do not pair up");
  return { sql: tokens.join("").trimStart(), names: words.map(nameIn) };
}

/** Comments and runs of white space each become one space. */
export function tokensOf(sql: string, { token, nestsComments }: Dialect): string[] {
  const next = new RegExp(String.raw`(?<blank>\s+|--.*|/\*)|${token.source}|[^]`, "iy");
  const tokens: string[] = [];
  for (let match = next.exec(sql); match; match = next.exec(sql)) {
    if (match[0] === "/*") next.lastIndex = endOfComment(sql, next.lastIndex, nestsComments);
    tokens.push(match.groups?.blank ? " " : match[0]);
  }
  return tokens;
}

function endOfComment(sql: string, from: number, nests: boolean): number {
  const mark = nests ? /\/\*|\*\//g : /\*\//g;
  mark.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const found = mark.exec(sql);
    if (!found && nests) throw new InputError("the query has a /* that is never closed");
    if (!found) return sql.length;
    depth += found[0] === "/*" ? 1 : -1;
  }
  return mark.lastIndex;
}

export function nameIn(token: string): string {
  const quote = token[0] as string;
  return (/^['"`[]/.test(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token).toLowerCase();
}

/** In any letter case. */
export function columnNamed(wanted: string, present: string[]): number {
  const [index, another] = [...present.keys()].filter((at) => present[at]?.toLowerCase() === wanted.toLowerCase());
  if (another !== undefined) throw new InputError(`the query has several columns named ${wanted}`);
  if (index === undefined) {
    throw new InputError(`the query has no column named ${wanted}. It has: ${present.join(", ")}`);
  }
  return index;
}
