import iconv from "iconv-lite";
import { InputError } from "../errors.ts";
import { decoderOf, decodeUtf8OrWestern, isUtf8 } from "../text/decode.ts";
import { ebcdicCharacters } from "../text/ebcdic.ts";

/** A file as a string of its own code units, which turns back into the very same bytes, valid or not. */
export interface CodeUnits {
  bytesPerUnit: number;
  read(bytes: Buffer): string;
  write(units: string): Buffer;
  decode(units: string): string;
  /** `like` is what it replaces, since a file taken for UTF-8 may be Windows-1252 further down. */
  encode(text: string, like?: string): string;
}

const write = (units: string): Buffer => Buffer.from(units, "latin1");
const BYTES = { bytesPerUnit: 1, read: (bytes: Buffer): string => bytes.toString("latin1"), write };
const same = (text: string): string => text;

export function codeUnitsOf(encoding: string): CodeUnits {
  if (/^(utf-?16|ucs-?2)/i.test(encoding)) {
    const ordered = (bytes: Buffer): Buffer => (/be$/i.test(encoding) ? Buffer.from(bytes).swap16() : bytes);
    return {
      bytesPerUnit: 2,
      read: (bytes) => ordered(bytes).toString("utf16le"),
      write: (units) => ordered(Buffer.from(units, "utf16le")),
      decode: same,
      encode: same,
    };
  }
  if (encoding === "utf-8") {
    return {
      ...BYTES,
      decode: (units) => decodeUtf8OrWestern(write(units)),
      encode: (text, like = "") =>
        BYTES.read(isUtf8(write(like)) ? Buffer.from(text) : iconv.encode(text, "windows-1252")),
    };
  }
  const characters = [
    ...(ebcdicCharacters(encoding) ??
      Array.from({ length: 256 }, (_, byte) => decoderOf(encoding).write(Buffer.of(byte))).join("")),
  ];
  if (characters.length !== 256) {
    throw new InputError(`it is in ${encoding}. Only UTF-8, UTF-16 and code pages of one byte a character can be aged`);
  }
  const unitOf = (character: string): string => {
    const byte = characters.indexOf(character);
    if (byte < 0) throw new InputError(`would get "${character}", which ${encoding} lacks`);
    return String.fromCharCode(byte);
  };
  return {
    ...BYTES,
    decode: (units) => decoderOf(encoding).write(write(units)),
    encode: (text) => Array.from(text, unitOf).join(""),
  };
}
