import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import type { Field } from "./dbf.ts";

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
  const match = /^([+-]?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text);
  if (!match) return text;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const after = digits.slice(Math.max(0, point)).replace(/0+$/, "");
  const magnitude = after ? `${before}.${after}` : before;
  return sign === "-" && magnitude !== "0" ? `-${magnitude}` : magnitude;
}
