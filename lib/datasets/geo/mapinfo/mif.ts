import { writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../../errors.ts";
import { decodeText } from "../../../text/decode.ts";
import { type FileBytes, headOf } from "../../file-bytes.ts";
import { type DatasetFile, type DatasetInput, stemOf } from "../../input.ts";
import { requiredPart } from "../../parts.ts";
import { textPieces } from "../text-pieces.ts";
import { encodingOf, fieldsIn, type Prepared } from "./header.ts";

export async function prepareMif(input: DatasetInput, mif: DatasetFile, override?: string): Promise<Prepared> {
  const encoding = override ?? encodingOf(decodeText(headOf(mif.path)), mif);
  const prepared: Prepared = { files: {}, warnings: new Set() };

  const asUtf8 = async (file: DatasetFile, edit: (piece: string, isFirst: boolean) => string): Promise<FileBytes> => {
    const pieces = async function* (): AsyncGenerator<string> {
      let last: string | undefined;
      for await (const piece of textPieces(file, encoding, prepared.warnings as Set<string>)) {
        yield edit(piece, last === undefined);
        last = ((last ?? "") + piece).slice(-100);
      }
      // Nothing else shows that the last number has lost digits.
      if (last && !/[\r\n]\s*$/.test(last)) throw new InputError(`${file.name} is truncated: its last line has no end`);
    };
    const copy = path.join(input.scratchFolder(), "utf-8");
    await writeFile(copy, pieces());
    return input.bytesOf(copy);
  };

  prepared.files[".mif"] = await asUtf8(mif, (piece, isFirst) => {
    if (!isFirst) return piece;
    const [all, before = "", count, list = ""] =
      /^([\s\S]*?)^[ \t]*Columns\s+(\d+)([\s\S]*?)^[ \t]*Data\b/im.exec(piece) ?? [];
    if (all === undefined) throw new InputError(`${mif.name} is truncated, or not a MIF file`);
    prepared.fields = fieldsIn(list.trim().split(/[\r\n]+/), Number(count), mif);
    // As text, so that no number is rounded.
    const columns = prepared.fields.map((_, index) => `f${index} Char(254)\n`).join("");
    return `${before.replace(/^[ \t]*Charset.*/im, 'Charset "Neutral"')}Columns ${count}\n${columns}Data${piece.slice(all.length)}`;
  });
  if (prepared.fields?.length === 0) return prepared;

  let [declared, isInQuotes, hasText] = [0, false, false];
  prepared.files[".mid"] = await asUtf8(requiredPart(await input.files(), stemOf(mif.name), ".mid"), (piece) => {
    for (const [token] of piece.matchAll(/["\r\n]|[^"\r\n]+/g)) {
      if (token === '"') isInQuotes = !isInQuotes;
      const endsLine = !isInQuotes && (token === "\n" || token === "\r");
      if (endsLine && hasText) declared++;
      hasText = !endsLine;
    }
    return piece;
  });
  return { ...prepared, declared };
}
