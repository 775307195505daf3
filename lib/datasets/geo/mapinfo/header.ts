import { InputError } from "../../../errors.ts";
import { isKnownEncoding } from "../../../text/decode.ts";
import type { Value } from "../../dataset.ts";
import type { FileBytes } from "../../file-bytes.ts";
import type { DatasetFile } from "../../input.ts";
import { shortestDecimal } from "../../shapefile/dbf-values.ts";
import type { Copying, Field } from "../copied-layer.ts";

const CHARSETS: Record<string, string> = {
  windowslatin1: "cp1252",
  windowslatin2: "cp1250",
  windowscyrillic: "cp1251",
  windowsgreek: "cp1253",
  windowsturkish: "cp1254",
  windowshebrew: "cp1255",
  windowsarabic: "cp1256",
  windowsbalticrim: "cp1257",
  windowsvietnamese: "cp1258",
  windowsthai: "cp874",
  windowsjapanese: "cp932",
  windowssimpchinese: "cp936",
  windowskorean: "cp949",
  windowstradchinese: "cp950",
  packedeucjapanese: "euc-jp",
};

/** A table as GDAL is shown it: under a header of Assay's making, which can point nowhere. */
export interface Prepared extends Copying {
  /** By extension, the main one first. */
  files: Record<string, FileBytes>;
}

/** Undefined for Neutral, which declares nothing. */
export function encodingOf(header: string, file: DatasetFile): string | undefined {
  const name = /^\s*!?charset\s+"?([\w-]+)/im.exec(header)?.[1];
  if (name === undefined || /^neutral$/i.test(name)) return undefined;
  const encoding = CHARSETS[name.toLowerCase()] ?? name.replace(/^codepage/i, "cp");
  if (isKnownEncoding(encoding)) return encoding;
  throw new InputError(`${file.name} names the unknown charset ${name}. Set encoding on the source`);
}

/** From the lines that follow "Fields n" or "Columns n". */
export function fieldsIn(lines: string[], count: number, file: DatasetFile): Field[] {
  const fields = lines.slice(0, count).flatMap((line) => {
    const [, inQuotes, bare, type] = /^\s*(?:"([^"]+)"|(\S+))\s+([a-z]+(?:\s*\([\d\s,]+\))?)/i.exec(line) ?? [];
    if (type === undefined) return [];
    const isNumber = /^(decimal|float|integer|smallint|largeint)/i.test(type);
    const tidy = (text: string): Value => (isNumber ? shortestDecimal(text.trim()) : text) || null;
    return [{ name: (inQuotes ?? bare) as string, type: type.replace(/\s/g, ""), tidy }];
  });
  if (fields.length < count) throw new InputError(`${file.name} is truncated or damaged within its list of attributes`);
  return fields;
}
