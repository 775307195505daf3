import { InputError } from "../../errors.ts";
import { chooseEncoding, decoderOf } from "../../text/decode.ts";
import { ebcdicCharacters } from "../../text/ebcdic.ts";

/** How a machine stores values. */
export interface Dialect {
  encoding: string;
  isEbcdic: boolean;
  /** Of the 256 bytes. Absent for UTF-8. */
  characters?: string;
  blank: number;
  floats: "ibm" | "ieee";
  /** Of COMP-5, IEEE floats and pointers. COMP and COMP-4 are big-endian everywhere. */
  isLittleEndian: boolean;
  /** How ASCII signs are written: as in EBCDIC ({ to R), or as GnuCOBOL does by default (p to y). Both are read. */
  signs: "ebcdic" | "ascii";
  /** Edited numbers are read as numbers, and not as their text. */
  deEdits: boolean;
}

export type DialectOptions = Partial<Pick<Dialect, "floats" | "isLittleEndian" | "signs" | "deEdits">>;

export function dialectOf(encoding: string, options: DialectOptions = {}): Dialect {
  const ebcdic = ebcdicCharacters(encoding);
  const isEbcdic = ebcdic !== undefined;
  const { floats = isEbcdic ? "ibm" : "ieee", isLittleEndian = false, signs = "ebcdic", deEdits = false } = options;
  const characters = ebcdic ?? asciiCharacters(encoding);
  return { encoding, isEbcdic, characters, blank: isEbcdic ? 0x40 : 0x20, floats, isLittleEndian, signs, deEdits };
}

function asciiCharacters(encoding: string): string | undefined {
  const chosen = chooseEncoding(new Uint8Array(), encoding);
  if (chosen === "utf-8") return undefined;
  const characters = Array.from({ length: 256 }, (_, byte) => decoderOf(chosen).write(Buffer.of(byte)));
  if (characters.every(({ length }) => length === 1) && characters[0x30] === "0") return characters.join("");
  throw new InputError(`COBOL records cannot be in ${encoding}. Give UTF-8, or a code page of one byte a character`);
}

/** The byte of a digit, a sign, a point or a Latin letter, which every code page has. */
export const byteOf = (character: string, { characters }: Dialect): number =>
  characters?.indexOf(character) ?? character.charCodeAt(0);
