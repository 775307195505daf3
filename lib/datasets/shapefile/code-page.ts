import { InputError } from "../../errors.ts";
import { decodeText, isKnownEncoding } from "../../text/decode.ts";
import { headOf } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";

/** Code pages, with the values of a dBASE header's language byte that stand for each. */
const LANGUAGE_BYTES: Record<string, number[]> = {
  cp437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  cp737: [0x6a, 0x86],
  cp850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  cp852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  cp857: [0x6b, 0x88],
  cp860: [0x24],
  cp861: [0x67],
  cp863: [0x1c, 0x6c],
  cp865: [0x08, 0x17, 0x66],
  cp866: [0x26, 0x65],
  cp874: [0x50, 0x7c],
  cp932: [0x13, 0x7b],
  cp936: [0x4d, 0x7a],
  cp949: [0x4e, 0x79],
  cp950: [0x4f, 0x78],
  cp1250: [0xc8],
  cp1251: [0xc9],
  cp1252: [0x03, 0x57, 0x58, 0x59],
  cp1253: [0xcb],
  cp1254: [0xca],
  cp1255: [0x7d],
  cp1256: [0x7e],
  cp1257: [0xcc],
};

/** The encoding that a shapefile declares, if it does. */
export function declaredEncoding(cpg: DatasetFile | undefined, languageByte: number): string | undefined {
  const text = cpg && decodeText(headOf(cpg.path, 100)).trim();
  if (!text || /^(system|ansi|oem)$/i.test(text)) {
    return Object.keys(LANGUAGE_BYTES).find((encoding) => LANGUAGE_BYTES[encoding]?.includes(languageByte));
  }
  // Esri writes "1252", "ANSI 1251", "OEM 866", "88591" and "65001".
  const encoding = text
    .replace(/^(ansi|oem|iso)\s+(?=\d)/i, "")
    .replace(/^8859[-_]?/, "iso-8859-")
    .replace(/^65001$/, "utf-8");
  if (isKnownEncoding(encoding)) return encoding;
  throw new InputError(`${cpg.name} names the unknown encoding "${text}". Set encoding on the source`);
}
