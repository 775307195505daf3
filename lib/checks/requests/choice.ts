import { InputError } from "../../errors.ts";
import { phrasesOf } from "./names.ts";

/** Takes out of requestparams the word, not in quotes, that picks one of a function's numbers. */
export function splitChoice<T extends string>(params = "", choices: readonly T[]): { choice?: T; rest: string } {
  const words = phrasesOf(params).flatMap(([word]) => (word && !word.inQuotes ? [word.text] : []));
  const [word, another] = words.filter((text) => choices.includes(text.toLowerCase() as T));
  if (word === undefined) return { rest: params.trim() };
  if (another) throw new InputError(`requestparams may pick one number, and has both ${word} and ${another}`);
  const alone = new RegExp(`("[^"]*"|'[^']*')|(?:^|[\\s,;]+)${word}(?![^\\s,;])`, "g");
  return {
    choice: word.toLowerCase() as T,
    rest: params
      .replace(alone, "$1")
      .replace(/^[\s,;]+/, "")
      .trim(),
  };
}
