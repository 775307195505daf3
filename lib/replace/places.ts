import type { Field } from "./fields.ts";
import { part, type Traced } from "./traced.ts";

/** One use of the old name. */
export interface Use {
  name: Traced;
  /** Why the new name cannot stand here. */
  fault?: string;
}

export interface Renaming {
  from: string;
  to: string;
  /** The type of a connection, where the configuration has it. */
  typeOf(connection: string): string | undefined;
}

/** What sets one kind of name apart. */
export interface NameKind {
  noun: string;
  hint: string;
  /** Where the configuration declares such names. */
  section?: "hosts" | "connections";
  isValid(name: string): boolean;
  /** Such a name is found in any letter case, and written in capitals. */
  ignoresCase: boolean;
  /** Whether the characters on either side make the name part of a longer one. */
  isJoined(before: string, after: string): boolean;
  usesIn(field: Field, renaming: Renaming): Use[];
}

export const literally = (name: string): string => name.replace(/[$.]/g, "\\$&");

/** `searched` is the value's text, or that text with some parts blanked. */
export function usesOf(value: Traced, searched: string, pattern: string, flags = "i"): (Use & { index: number })[] {
  return [...searched.matchAll(new RegExp(pattern, `g${flags}`))].map(({ 0: { length }, index }) => ({
    name: part(value, index, index + length),
    index,
  }));
}

export const blanked = (text: string): string => text.replace(/[^\n]/g, " ");
