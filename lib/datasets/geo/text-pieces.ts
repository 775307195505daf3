import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { SaxesParser } from "saxes";
import { InputError } from "../../errors.ts";
import { chooseEncoding, decoderOf, decodeUtf8OrWestern, evidentEncoding } from "../../text/decode.ts";
import { headOf } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";

const PIECE_BYTES = 1 << 18;
const GUESSED = "The dataset is not UTF-8, and was read as Windows-1252. Set encoding on the source to choose.";

/** A file's text, however long its lines are. */
export async function* textPieces(
  file: DatasetFile,
  declared: string | undefined,
  warnings: Set<string>,
): AsyncGenerator<string> {
  const encoding = chooseEncoding(headOf(file.path), declared);
  const chunks: AsyncIterable<Buffer> = createReadStream(file.path, { highWaterMark: PIECE_BYTES });
  if (encoding !== "utf-8") {
    const decoder = decoderOf(encoding);
    for await (const chunk of chunks) yield decoder.write(chunk);
    yield decoder.end() ?? "";
    return;
  }
  const decoded = (bytes: Buffer): string => {
    if (!isUtf8(bytes)) warnings.add(GUESSED);
    return decodeUtf8OrWestern(bytes);
  };
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk]);
    // No character is cut before a byte of ASCII.
    const end = Math.max(
      0,
      bytes.findLastIndex((byte) => byte < 0x80),
    );
    held = bytes.subarray(end);
    yield decoded(bytes.subarray(0, end));
  }
  yield decoded(held);
}

/** Feeds the file to a parser that refuses what is not well-formed, and passes on each piece that it took. */
export async function* xmlPieces(
  file: DatasetFile,
  encoding: string | undefined,
  warnings: Set<string>,
  parser: SaxesParser = new SaxesParser(),
): AsyncGenerator<string> {
  parser.on("error", (error) => {
    throw new InputError(`${file.name} is truncated, damaged or not XML, at ${error.message}`);
  });
  const head = headOf(file.path);
  // A declaration of UTF-16 that can be read as ASCII is wrong.
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-?16)([^"']+)/i.exec(head.toString("latin1"))?.[1];
  let isFirst = true;
  for await (const piece of textPieces(file, encoding ?? evidentEncoding(head) ?? declared, warnings)) {
    const text = isFirst
      ? piece.replace(/^\s*<\?xml\s[^>]*>/, (declaration) => declaration.replace(/[^\n]/g, ""))
      : piece;
    isFirst = false;
    parser.write(text);
    yield text;
  }
  parser.close();
}

/** Whether the dataset is one file whose text begins with a match. */
export function beginsWith(file: string, pattern: RegExp): boolean {
  const head = headOf(file);
  return pattern.test(iconv.decode(head, evidentEncoding(head) ?? "latin1"));
}
