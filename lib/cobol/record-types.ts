import { InputError } from "../errors.ts";
import type { Literal, Range } from "./entry.ts";
import { literalOf } from "./literals.ts";

/** One part of `recordtypes`, such as `HEADER when KIND = 'H'`. */
export interface RecordType {
  /** Of an 01 or of a side of a REDEFINES. */
  name: string;
  /** All must hold. Without values, the name is that of a level 88. */
  tests: { name: string; values?: Range[] }[];
}

const WORD = /x?'[^']*'|x?"[^"]*"|[,=]|[^\s,=]+/gi;

export function parseRecordTypes(text: string): RecordType[] {
  const words: string[] = text.match(WORD) ?? [];
  const accept = (word: string): boolean => words[0]?.toLowerCase() === word && words.shift() !== undefined;
  const expected = (what: string): never => {
    throw new InputError(`expected ${what} in recordtypes, and found ${words[0] ? `"${words[0]}"` : "its end"}`);
  };
  const name = (): string =>
    /^[^,="']+$/.test(words[0] ?? "") ? (words.shift() as string).toUpperCase() : expected("a name");
  const value = (): Literal => {
    const [word = ""] = words;
    const literal = literalOf(word) ?? (/^[^,="']+$/.test(word) ? { kind: "text", text: word } : expected("a value"));
    words.shift();
    return literal;
  };
  const separated = <T>(gap: string, read: () => T): T[] => {
    const items = [read()];
    while (accept(gap)) items.push(read());
    return items;
  };
  const range = (): Range => ({ from: value(), to: accept("thru") ? value() : undefined });
  const test = (): RecordType["tests"][number] => ({
    name: name(),
    values: accept("=") ? separated("or", range) : undefined,
  });

  const types = separated(",", () => ({
    name: name(),
    tests: accept("otherwise") ? [] : accept("when") ? separated("and", test) : expected('"when" or "otherwise"'),
  }));
  if (words.length > 0) expected("a comma");
  const twice = types.find((type, at) => types.findIndex((other) => other.name === type.name) < at);
  if (twice) throw new InputError(`recordtypes names ${twice.name} twice. Join its values with "or"`);
  if (types.slice(0, -1).some(({ tests }) => tests.length === 0)) {
    throw new InputError('only the last of the recordtypes can be "otherwise"');
  }
  return types;
}
