import { parseDecimal } from "../../checks/decimal.ts";
import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import type { Field } from "./dbf.ts";

const MAX_WRITTEN_ZEROS = 400;

export function fieldValue(record: Buffer, field: Field, decode: (bytes: Buffer) => string): Value {
  const stored = record.subarray(field.offset, field.offset + field.width);
  const bytes = stored.includes(0) ? stored.subarray(0, stored.indexOf(0)) : stored;
  const text = (field.type === "C" ? decode(bytes) : bytes.toString("latin1")).replace(/^ +| +$/g, "");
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
function shortestDecimal(text: string): string {
  const decimal = parseDecimal(text.replace(",", "."));
  const exponent = Number(decimal?.exponent);
  if (!decimal || Math.abs(exponent) > MAX_WRITTEN_ZEROS) return text;
  const digits = decimal.digits.padStart(1 - exponent, "0") + "0".repeat(Math.max(0, exponent));
  const magnitude = exponent < 0 ? `${digits.slice(0, exponent)}.${digits.slice(exponent)}` : digits;
  return decimal.sign < 0 ? `-${magnitude}` : magnitude;
}
