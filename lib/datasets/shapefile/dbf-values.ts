import { parseDecimal } from "../../checks/decimal.ts";
import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import type { Field } from "./dbf.ts";

const MAX_WRITTEN_ZEROS = 400;
const SPACE = 0x20;

export function fieldValue(record: Buffer, field: Field, decode: (bytes: Buffer) => string): Value {
  let start = field.offset;
  let end = start;
  let bits = 0;
  while (end < field.offset + field.width && record[end] !== 0) bits |= record[end++] as number;
  while (start < end && record[start] === SPACE) start++;
  while (start < end && record[end - 1] === SPACE) end--;
  // Every code page of dBASE agrees with ASCII, which needs no decoder.
  const text =
    field.type === "C" && bits > 0x7f ? decode(record.subarray(start, end)) : record.toString("latin1", start, end);
  switch (field.type) {
    case "C":
      return text || null;
    case "N":
    case "F":
      return /^\**$/.test(text) ? null : shortestDecimal(text);
    case "D":
      return /^0*$/.test(text) ? null : text;
    case "L":
      return /^\??$/.test(text) ? null : text;
    default:
      throw new InputError(`${decode(field.name)} has the dBASE type ${field.type}, which cannot be read`);
  }
}

/** The same number without padding zeros or an exponent. Text that is no number stays as it is. */
export function shortestDecimal(text: string): string {
  if (/^-?[1-9]\d*(\.\d*[1-9])?$/.test(text)) return text;
  const decimal = parseDecimal(text.replace(",", "."));
  const exponent = Number(decimal?.exponent);
  if (!decimal || Math.abs(exponent) > MAX_WRITTEN_ZEROS) return text;
  const digits = decimal.digits.padStart(1 - exponent, "0") + "0".repeat(Math.max(0, exponent));
  const magnitude = exponent < 0 ? `${digits.slice(0, exponent)}.${digits.slice(exponent)}` : digits;
  return decimal.sign < 0 ? `-${magnitude}` : magnitude;
}
