import { localName } from "./document.ts";
import { SECTION } from "./outline.ts";
import { decodeXml } from "./text.ts";

const HEAD_BYTES = 256 * 1024;

/** A quick look at a file's start, which proves nothing about the rest. */
export function firstElementName(bytes: Uint8Array): string | undefined {
  const head = decodeXml(bytes.subarray(0, HEAD_BYTES)).replace(SECTION, "");
  const name = /<([^\s!/<>]+)/.exec(head.replace(/<!ENTITY\s[^"'<>]*(?:"[^"]*"|'[^']*')/g, ""))?.[1];
  return name && localName(name);
}
