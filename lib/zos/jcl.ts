import { ebcdicCharacters } from "../text/ebcdic.ts";
import { CARD_COLUMNS, isJclName } from "./names.ts";

const MAX_CARDS = 100_000;
const MAX_SYMBOL_LENGTH = 255;

/** Without trailing blanks, or the end-of-file mark that 3270 emulators add. */
export function cardsOf(jcl: string): string[] {
  const lines = jcl.replace(/\cZ\s*$/, "").split(/\r\n|[\r\n\u0085]/);
  const cards = lines.map((line) => line.trimEnd());
  return cards.slice(0, cards.findLastIndex(Boolean) + 1);
}

/** z/OSMF would cut a long line without a word, and replace a character that the code page lacks. */
export function whyNoCards(jcl: string, codePage?: string): string | undefined {
  const known = codePage && ebcdicCharacters(codePage);
  const cards = cardsOf(jcl);
  if (cards.length > MAX_CARDS) return `it has more than ${MAX_CARDS} lines`;
  for (const [index, card] of cards.entries()) {
    const line = `line ${index + 1}`;
    if (card.length > CARD_COLUMNS) return `${line} has ${card.length} characters, and a card holds ${CARD_COLUMNS}`;
    const odd = [...card].find((character) => /\p{Cc}/u.test(character) || (known && !known.includes(character)));
    if (odd)
      return `${line} has ${odd === "\t" ? "a tab" : `the character ${JSON.stringify(odd)}`}, which JCL cannot hold`;
  }
  return whyNotOneJob(cards);
}

export function whyNotOneJob(cards: string[]): string | undefined {
  const jobs = jobCardsOf(cards);
  if (jobs.length === 0) return "it has no JOB statement, which must start in column 1 as //NAME JOB";
  return jobs.length > 1 ? `line ${(jobs[1] as number) + 1} starts a second job, which would go unjudged` : undefined;
}

/** The places of the JOB statements, other than those in the data of a DD DATA. */
function jobCardsOf(cards: string[]): number[] {
  const places: number[] = [];
  let delimiter: string | undefined;
  for (const [index, card] of cards.entries()) {
    if (delimiter !== undefined) {
      if (card.startsWith(delimiter)) delimiter = undefined;
    } else if (/^\/\/[^*\s]\S* +JOB( |$)/.test(card)) places.push(index);
    else if (/^\/\/(?!\*)\S* +DD +(\*|DATA)/.test(card)) {
      delimiter = /,DLM='?([^' ,]{2})/.exec(card)?.[1] ?? (/ DD +DATA/.test(card) ? "/*" : undefined);
    }
  }
  return places;
}

/** A value travels in a header, and JES then pastes it into statements. */
export function whyNoSymbol(name: string, value: string): string | undefined {
  if (!isJclName(name) || name.includes("@")) return "its name must be 1 to 8 letters, digits, # or $";
  if (value.length > MAX_SYMBOL_LENGTH) return `its value has more than ${MAX_SYMBOL_LENGTH} characters`;
  const odd = /[^!-~]|['&,]/u.exec(value)?.[0];
  if (odd) return `its value has ${JSON.stringify(odd)}, which a header or a JCL statement would not keep as text`;
  let depth = 0;
  for (const character of value) if (depth >= 0) depth += character === "(" ? 1 : character === ")" ? -1 : 0;
  return depth === 0 ? undefined : "the brackets in its value do not pair up";
}
