import { InputError } from "../../errors.ts";

const MAX_WORDS = 200;
const MAX_NAMES_LISTED = 50;

/** A run of words in requestparams that may be one name. */
export interface Phrase {
  text: string;
  /** The index of the word after it. */
  end: number;
  inQuotes?: boolean;
}

/**
 * For each word, the phrases that start there, shortest first. Words are separated by spaces, commas or
 * semicolons, which a name may also contain. A word in quotes stands alone.
 */
export function phrasesOf(params: string): Phrase[][] {
  const words = [...params.matchAll(/(?:"([^"]*)"|'([^']*)')(?![^\s,;])|[^\s,;]+/g)];
  if (words.length > MAX_WORDS) throw new InputError(`requestparams has more than ${MAX_WORDS} words`);
  return words.map((first, start) => {
    const inQuotes = first[1] ?? first[2];
    if (inQuotes !== undefined) return [{ text: inQuotes, end: start + 1, inQuotes: true }];
    return words.slice(start).map((last, index) => ({
      text: params.slice(first.index, last.index + last[0].length),
      end: start + index + 1,
    }));
  });
}

/** The items with exactly this name, or else those that differ from it only in letter case, or have it as an alias. */
export function named<T extends { name: string; aliases?: string[] }>(items: T[], name: string): T[] {
  const folded = (text: string): string => text.normalize().toLowerCase();
  const exact = items.filter((item) => item.name === name);
  if (exact.length > 0) return exact;
  const close = items.filter(
    (item) => folded(item.name) === folded(name) || item.aliases?.includes(name.toUpperCase()),
  );
  if (new Set(close.map((item) => item.name)).size > 1)
    throw new InputError(`${name} could be any of ${listed(close)}`);
  return close;
}

export function listed(items: { name: string }[]): string {
  const names = [...new Set(items.map(({ name }) => (/[\s,;]/.test(name) ? `"${name}"` : name)))];
  const more = names.length - MAX_NAMES_LISTED;
  return (names.slice(0, MAX_NAMES_LISTED).join(", ") || "(none)") + (more > 0 ? ` and ${more} more` : "");
}
