import { type Dialect, tokensOf } from "../../datasets/sql.ts";
import { InputError } from "../../errors.ts";

/** DSNTIAUL reads columns 1 to 72. The first stays blank, so that no text is taken for JCL or a comment. */
const SQL_COLUMNS = 71;
const LITERAL_PIECE = /(?:[^']|''){1,30}/g;

export const DB2: Dialect = {
  token: /(?:[BGU]X|[GNX])?'(?:[^']|'')*'|"(?:[^"]|"")*"|[\w@#$\u0080-\uffff]+/,
  nestsComments: true,
  refuses: ([word = "", next = ""]) =>
    /^(INTO|UPDATE|DELETE|NEXTVAL) |^(FINAL|OLD|NEW) TABLE$|^NEXT VALUE$|^MQ(SEND|RECEIVE)\w* \($/i.test(
      `${word} ${next}`,
    ),
};

/** The statement as cards of SYSIN. */
export function sqlCardsOf(sql: string): string[] {
  if (/\p{Cc}/u.test(sql))
    throw new InputError("the query has a control character within quotes, which a card cannot hold");
  const words = [""];
  for (const token of tokensOf(`${sql};`, DB2).flatMap(withinACard)) {
    if (token === " ") words.push("");
    else words[words.length - 1] += token;
  }
  const cards = [""];
  for (const word of words.flatMap(partsOf)) {
    if (word.length > SQL_COLUMNS) throw new InputError(`the query has over ${SQL_COLUMNS} characters in one word`);
    if ((cards.at(-1) as string).length + word.length > SQL_COLUMNS) cards.push("");
    cards[cards.length - 1] += ` ${word}`;
  }
  return cards;
}

function withinACard(token: string): string[] {
  if (!token.startsWith("'") || token.length < SQL_COLUMNS - 4) return [token];
  const pieces = token.slice(1, -1).match(LITERAL_PIECE) ?? [];
  return [" ", "(", ...pieces.flatMap((piece, at) => [...(at > 0 ? [" ", "||", " "] : []), `'${piece}'`]), ")", " "];
}

/** A long run without blanks may still be broken after its commas and brackets. */
function partsOf(word: string): string[] {
  if (word.length <= SQL_COLUMNS) return [word];
  const parts = [""];
  for (const token of tokensOf(word, DB2)) {
    parts[parts.length - 1] += token;
    if (",()".includes(token)) parts.push("");
  }
  return parts.filter(Boolean);
}

/** Allowed only at the end of a whole statement. */
const LAST_CLAUSES =
  /( (FOR (READ|FETCH) ONLY|WITH (UR|CS|RS|RR)( USE AND KEEP \w+ LOCKS)?|OPTIMIZE FOR \d+ ROWS?|SKIP LOCKED DATA|QUERYNO \d+))+$/i;

/** Reads no row, and gives a zero for each of these columns, written with that column's scale. */
export function scalesQueryOf(sql: string, columnCount: number, places: number[]): string {
  const tokens = tokensOf(sql.replace(LAST_CLAUSES, ""), DB2);
  let depth = 0;
  // Db2 for z/OS takes WITH only at the top.
  const select = tokens.findIndex((token) => {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    return depth === 0 && /^select$/i.test(token);
  });
  const [head, body] = [tokens.slice(0, Math.max(select, 0)), tokens.slice(Math.max(select, 0))];
  const names = Array.from({ length: columnCount }, (_, at) => `C${at}`);
  const zeros = places.map((at) => `CAST(COALESCE(MAX(C${at}), 0) AS VARCHAR(50)) AS S${at}`);
  return `${head.join("")} SELECT ${zeros.join(", ")} FROM (${body.join("")}) AS Q (${names.join(", ")}) WHERE 1 = 0`.trim();
}
