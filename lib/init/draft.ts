import type { Part, View } from "../checks/contents.ts";
import type { Value } from "../datasets/value.ts";

export type Attributes = Record<string, string | undefined>;

/** Its values are what they mean, with nothing escaped. */
export interface Element {
  name: string;
  attributes?: Attributes;
  text?: string;
  children?: Element[];
  /** Stands above it. */
  comment?: string;
}

/** A file or folder that the user named. */
export interface Input {
  /** As it was given. */
  given: string;
  /** Absolute, in its real letter case. */
  file: string;
  isFolder: boolean;
  /** The absolute paths of the files that make it up. */
  parts: string[];
}

export interface Drafting {
  /** The scenario's folder. */
  folder: string;
  /** These read as a check would, from a source's attributes. */
  contents(source: Attributes, view: View): AsyncIterable<Part>;
  value(source: Attributes): Promise<Value>;
  /** A path for a new baseline, from the scenario's folder. */
  baseline(name: string, extension: string): string;
  /** Tells the user what needs a look. */
  note(text: string): void;
}

export interface Output extends Input {
  checks: Element[];
}

/** An input that is run, where the others are checked. */
export interface Program {
  input: Input;
  /** The paths that it writes unless it is told otherwise. */
  destinations: string[];
  /** It needs no output to be checked. */
  hasOwnChecks?: boolean;
  /** `writes` are the outputs that it is known to write. */
  process(outputs: Output[]): { element: Element; writes: Output[] };
}

/** Gives nothing for an input that is not of its kind. */
export type Kind = (input: Input, drafting: Drafting) => Promise<{ checks: Element[] } | Program | undefined>;
