import { parseDecimal } from "../../decimal.ts";
import { decimal, Exact, FLOAT_DIGITS, inexact } from "./exact.ts";
import { described, Fault } from "./fault.ts";

type Operator = (a: unknown, b: unknown, sign: string) => unknown;

const isNumber = (value: unknown): boolean => typeof value === "number" || typeof value === "bigint";
const isNumeric = (value: unknown): boolean => typeof value === "string" && parseDecimal(value) !== undefined;

function misuse(a: unknown, sign: string, b: unknown, why: string): Fault {
  return new Fault(`${described(a)} ${sign} ${described(b)} ${why}`);
}

function orderOf(a: unknown, b: unknown, sign: string): number {
  const areWords = typeof a === "string" && typeof b === "string" && !isNumeric(a) && !isNumeric(b);
  if (areWords || (a instanceof Date && b instanceof Date && !Number.isNaN(+a - +b))) {
    return Number((a as string) > (b as string)) - Number((a as string) < (b as string));
  }
  if (![a, b].every((side) => isNumber(side) || isNumeric(side) || side instanceof Exact)) {
    throw misuse(a, sign, b, "has no answer: both sides must be numbers, or neither");
  }
  // A float's last digits matter to an equality, and hardly to an order.
  const asPrinted = (side: unknown): unknown => (typeof side === "number" && side % 1 ? String(side) : side);
  return decimal(asPrinted(a)).comparedTo(asPrinted(b));
}

function areEqual(a: unknown, b: unknown, sign: string): boolean {
  if (a instanceof Exact || b instanceof Exact || (isNumber(a) && isNumber(b))) return decimal(a).eq(b);
  const isPlain = (side: unknown): boolean => side === null || isNumber(side) || /^(string|boolean)$/.test(typeof side);
  if (!isPlain(a) || !isPlain(b)) throw misuse(a, sign, b, "compares what is no value");
  if (typeof a === typeof b || a === null || b === null) return a === b;
  if (!isNumber(a) && !isNumber(b)) throw misuse(a, sign, b, "compares text with true or false");
  if (sign.length === 3) throw misuse(a, sign, b, `compares two types. Use ${sign.slice(0, 2)}`);
  return [a, b].every((side) => typeof side !== "string" || isNumeric(side)) && decimal(a).eq(b);
}

/** JavaScript would take null and "" for 0, and round a long number. */
function asFloat(value: unknown): number {
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return value as number;
  if (value instanceof Exact || value instanceof Date) return +value;
  const digits = parseDecimal(decimal(value).toString())?.digits ?? "";
  if (digits.length > FLOAT_DIGITS) throw inexact(Number(value));
  return Number(value);
}

const plus: Operator = (a, b, sign) => {
  if ((isNumeric(a) && isNumber(b)) || (isNumber(a) && isNumeric(b))) {
    throw misuse(a, sign, b, "would join them as text. To add, use decimal(a).plus(b)");
  }
  const joins = (typeof a === "string" || typeof b === "string") && a != null && b != null;
  return joins ? (a as string) + (b as string) : asFloat(a) + asFloat(b);
};

const differ: Operator = (a, b, sign) => !areEqual(a, b, sign);

const OPERATORS: Record<string, Operator> = {
  "==": areEqual,
  "===": areEqual,
  "!=": differ,
  "!==": differ,
  "<": (a, b, sign) => orderOf(a, b, sign) < 0,
  ">": (a, b, sign) => orderOf(a, b, sign) > 0,
  "<=": (a, b, sign) => orderOf(a, b, sign) <= 0,
  ">=": (a, b, sign) => orderOf(a, b, sign) >= 0,
  "+": plus,
  "-": (a, b) => asFloat(a) - asFloat(b),
  "*": (a, b) => asFloat(a) * asFloat(b),
  "/": (a, b) => asFloat(a) / asFloat(b),
  "%": (a, b) => asFloat(a) % asFloat(b),
};

export function operate(a: unknown, sign: string, b: unknown): unknown {
  return (OPERATORS[sign] as Operator)(a, b, sign);
}
