import { BLANK } from "../code-pages.ts";
import { lacks } from "../endings.ts";
import { fromHexFloat, toHexFloat } from "../hex-float.ts";

const same = (bytes) => bytes;
const reversed = (bytes) => Buffer.from(bytes).reverse();
/** HIGH-VALUE is FF on both sides, where the code pages would make it 9F. */
const keepingHighValues = (bytes) => bytes.map((byte) => (byte === 0x9f ? 0xff : byte === 0xff ? 0x9f : byte));

function toIeee(bytes) {
  const Numbers = bytes.length === 4 ? Float32Array : Float64Array;
  return Buffer.from(new Numbers([fromHexFloat(bytes)]).buffer);
}

const fromIeee = (bytes) => toHexFloat(bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE(), bytes.length);

/** Each kind of field, on its way to GnuCOBOL and back. Zoned decimals are text, signs included. */
const conversions = (page) => ({
  text: [(bytes) => keepingHighValues(page.toLatin1(bytes)), (bytes) => page.fromLatin1(keepingHighValues(bytes))],
  packed: [same, same],
  binary: [same, same],
  native: [reversed, reversed],
  float: [toIeee, fromIeee],
});

/**
 * Converts records for GnuCOBOL and back. A layout is like "text 10, packed 6", or a function from a record's bytes,
 * read as text, to that. Whatever follows its last field is text.
 */
export function converter(ddname, layout, page) {
  const kinds = conversions(page);
  const convert = (direction) => (record) => {
    const ebcdic = direction ? page.fromLatin1(record) : record;
    if (!layout && ebcdic.some((byte) => byte < BLANK)) {
      throw lacks(`A LAYOUT FOR ${ddname}, WHOSE RECORDS ARE NOT ALL TEXT`);
    }
    const fields = typeof layout === "function" ? layout(page.decode(ebcdic)) : (layout ?? "text 0");
    const converted = kinds.text[direction](record);
    let offset = 0;
    for (const [kind, size] of fields.split(",").map((field) => field.trim().split(" "))) {
      const end = offset + Number(size);
      if (end <= record.length) kinds[kind][direction](record.subarray(offset, end)).copy(converted, offset);
      offset = end;
    }
    return converted;
  };
  return { toAscii: convert(0), toEbcdic: convert(1) };
}

/** GnuCOBOL's variable record follows two bytes of length, which do not count the prefix, and two zeros. */
export const withPrefix = (record) =>
  Buffer.concat([Buffer.from([record.length >> 8, record.length & 255, 0, 0]), record]);

export function prefixedRecords(bytes) {
  const records = [];
  for (let at = 0; at < bytes.length; at += 4 + records.at(-1).length) {
    records.push(bytes.subarray(at + 4, at + 4 + bytes.readUInt16BE(at)));
  }
  return records;
}
