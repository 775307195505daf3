import { decodeText, evidentEncoding, isKnownEncoding } from "../../text/decode.ts";
import type { Problems } from "../problems.ts";

const DECLARATION_BYTES = 200;
const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const FORBIDDEN_CHARACTER = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export const isXmlText = (text: string): boolean => !FORBIDDEN_CHARACTER.test(text);

/** The document's text, with LF for every line end. */
export function decodeXml(bytes: Uint8Array): string {
  return decodeText(bytes, encodingOfXml(bytes)).replace(/\r\n?/g, "\n");
}

/** Undefined where neither the first bytes nor the declaration tell. */
export function encodingOfXml(bytes: Uint8Array): string | undefined {
  const declared = DECLARED_ENCODING.exec(decodeText(bytes.subarray(0, DECLARATION_BYTES)))?.[1];
  // A declaration that reads as single bytes cannot be right about UTF-16, which .NET writes regardless.
  const credible = declared && isKnownEncoding(declared) && !/^(utf-?(16|32)|ucs)/i.test(declared);
  return evidentEncoding(bytes) ?? (credible ? declared : undefined);
}

export function checkCharacters(bytes: Uint8Array, text: string, problems: Problems): void {
  const declared = DECLARED_ENCODING.exec(text)?.[1];
  if (declared !== undefined) {
    const at = { offset: text.indexOf("encoding") };
    if (!isKnownEncoding(declared)) {
      problems.error(at, `The encoding "${declared}" is not known`, "Save the file as UTF-8, and declare that.");
    } else if (!/^utf/i.test(declared) && isMultibyteUtf8(bytes)) {
      problems.error(at, `The file declares ${declared} but is saved as UTF-8`, 'Declare encoding="UTF-8".');
    }
  }
  const offset = text.search(FORBIDDEN_CHARACTER);
  if (offset >= 0) {
    const code = text.charCodeAt(offset).toString(16).toUpperCase().padStart(4, "0");
    problems.abandon({ offset }, `XML does not allow the character U+${code}`);
  }
}

function isMultibyteUtf8(bytes: Uint8Array): boolean {
  if (evidentEncoding(bytes)) return false;
  const text = new TextDecoder().decode(bytes);
  return text.length < bytes.length && !text.includes("\ufffd");
}
