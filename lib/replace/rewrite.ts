import iconv from "iconv-lite";
import { chooseEncoding, decodeText } from "../text/decode.ts";

/** `changes` are the offsets of the old name, in order. */
export function renamed(text: string, changes: number[], length: number, to: string): string {
  return [0, ...changes.map((at) => at + length)].map((start, index) => text.slice(start, changes[index])).join(to);
}

/**
 * Changes the names' bytes and no others: encoding the whole text again would lose a stray byte. The nth spelling in
 * the text is the nth in the bytes. Undefined where the result does not read as it should.
 */
export function renamedBytes(
  bytes: Buffer,
  declared: string | undefined,
  changes: number[],
  length: number,
  to: string,
): Buffer | undefined {
  const text = decodeText(bytes, declared);
  const encoding = chooseEncoding(bytes, declared);
  if (!iconv.encodingExists(encoding)) return undefined;
  const encode = (name: string): Buffer => iconv.encode(name, encoding, { addBOM: false });
  const unit = encode("a").length;
  const parts: Buffer[] = [];
  let [inText, inBytes] = [0, 0];
  for (const at of changes) {
    const spelling = text.slice(at, at + length);
    const old = encode(spelling);
    let found = inBytes - 1;
    for (let seen = inText - 1; seen < at; seen = text.indexOf(spelling, seen + 1)) {
      do found = bytes.indexOf(old, found + 1);
      while (found > 0 && found % unit !== 0);
      if (found < 0) return undefined;
    }
    parts.push(bytes.subarray(inBytes, found), encode(to));
    [inText, inBytes] = [at + length, found + old.length];
  }
  const result = Buffer.concat([...parts, bytes.subarray(inBytes)]);
  return decodeText(result, declared) === renamed(text, changes, length, to) ? result : undefined;
}
