import { InputError, messageOf } from "../errors.ts";

/** For a file that a person wrote. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const before = text.slice(0, Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0)).split("\n");
    const place = before.join("") === "" ? "" : `:${before.length}:${(before.at(-1) as string).length + 1}`;
    // The parser quotes the text around some faults, and that may be a password.
    const reason = messageOf(error).replace(
      /^(Unexpected token|").*is not valid JSON$/s,
      "a value lacks its double quotes, or a comma is astray",
    );
    const hint = /^Bad (escaped|Unicode)/.test(reason) ? ". In a path, write / or \\\\" : "";
    throw new InputError(`${file}${place}: not valid JSON: ${reason}${hint}`);
  }
}
