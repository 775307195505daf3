import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../errors.ts";
import { decodeText, decodeUtf8OrWestern } from "../text/decode.ts";

/** Decodes stored text. Bytes that do not fit the encoding are an error, and a guess adds to `warnings`. */
export function decodeStored(bytes: Buffer, encoding: string | undefined, warnings?: Set<string>): string {
  if (encoding === undefined) {
    if (!isUtf8(bytes)) {
      warnings?.add(
        "The dataset declares no encoding, and was read as Windows-1252. Set encoding on the source to choose.",
      );
    }
    return decodeUtf8OrWestern(bytes);
  }
  const isUtf8Declared = /^utf-?8$/i.test(encoding);
  if (isUtf8Declared && isUtf8(bytes)) return bytes.toString();
  const text = decodeText(bytes, encoding);
  if (isUtf8Declared || text.includes("\uFFFD")) {
    throw new InputError(`the text "${text.trim()}" is not valid ${encoding}. Set encoding on the source`);
  }
  if (!isAscii(bytes) && isUtf8(bytes) && !/^utf-?16/i.test(encoding)) {
    warnings?.add(`The text was read as ${encoding}, but looks like UTF-8. Set encoding on the source to choose.`);
  }
  return text;
}
