import type { SourcePlace } from "./copybook-error.ts";
import type { Picture } from "./picture.ts";

export type Usage =
  | "display"
  | "national"
  | "packed"
  | "binary"
  | "native"
  | "single"
  | "double"
  | "index"
  | "pointer"
  | "procedure-pointer";

/** `all` repeats its text to fill a field, as SPACES and ZEROS do. */
export type Literal =
  | { kind: "text" | "number" | "all"; text: string }
  | { kind: "bytes"; bytes: Uint8Array }
  | { kind: "fill"; byte: number };

export interface Range {
  from: Literal;
  to?: Literal;
}

/** One data description as it is written, with those below it. */
export interface Entry extends SourcePlace {
  level: number;
  /** Absent for FILLER. */
  name?: string;
  picture?: Picture;
  usage?: Usage;
  sign?: { leads: boolean; isSeparate: boolean };
  redefines?: string;
  /** `dependingOn` is a name after its qualifiers, the outermost first. */
  occurs?: { min: number; max: number; dependingOn?: string[] };
  isSynchronized?: boolean;
  isJustified?: boolean;
  isBlankWhenZero?: boolean;
  values?: Range[];
  /** Its level 88s. */
  conditions: Entry[];
  children: Entry[];
}
