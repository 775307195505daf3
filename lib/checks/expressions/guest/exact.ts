import { parseDecimal } from "../../decimal.ts";
import { MAX_DECIMAL_DIGITS } from "../model.ts";
import { described, Fault } from "./fault.ts";

/** The most digits that survive a trip through a float. */
export const FLOAT_DIGITS = 15;
const LIMIT = 10n ** BigInt(MAX_DECIMAL_DIGITS);

interface Cut {
  /** Of what is cut off, against a half: -1, 0 or 1. */
  half: number;
  isOdd: boolean;
  isNegative: boolean;
}

/** Whether each rounds away from zero. */
const ROUNDINGS = new Map<string, (cut: Cut) => boolean>([
  ["half-up", ({ half }) => half >= 0],
  ["half-even", ({ half, isOdd }) => half > 0 || (half === 0 && isOdd)],
  ["down", () => false],
  ["up", () => true],
  ["floor", ({ isNegative }) => isNegative],
  ["ceiling", ({ isNegative }) => !isNegative],
]);

const magnitude = (units: bigint): bigint => (units < 0n ? -units : units);
const signOf = (units: bigint): number => Number(units > 0n) - Number(units < 0n);
const tenTo = (power: number): bigint => 10n ** BigInt(power);
const tooLong = (): Fault => new Fault(`a decimal has at most ${MAX_DECIMAL_DIGITS} digits`);

export function decimal(value: unknown): Exact {
  if (value instanceof Exact) return value;
  const parsed = ["string", "number", "bigint"].includes(typeof value) ? parseDecimal(String(value)) : undefined;
  if (!parsed) throw new Fault(`${described(value)} is not a decimal number`);
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    if (Number.isInteger(value) || parsed.digits.length > FLOAT_DIGITS) throw inexact(value);
  }
  const exponent = Number(parsed.exponent);
  if (Math.max(Math.abs(exponent), parsed.digits.length) > MAX_DECIMAL_DIGITS) throw tooLong();
  const units = BigInt(parsed.sign) * BigInt(parsed.digits || "0");
  return new Exact(units * tenTo(Math.max(0, exponent)), Math.max(0, -exponent));
}

export function inexact(value: number): Fault {
  return new Fault(`${value} is a float, and may not be exact. Quote long numbers, and calculate with decimal()`);
}

/** units / 10^scale. */
export class Exact {
  readonly #units: bigint;
  readonly #scale: number;

  constructor(units: bigint, scale: number) {
    if (magnitude(units) >= LIMIT || scale > MAX_DECIMAL_DIGITS) throw tooLong();
    this.#units = units;
    this.#scale = scale;
  }

  plus(other: unknown): Exact {
    const [a, b, scale] = this.#alignedWith(other);
    return new Exact(a + b, scale);
  }

  minus(other: unknown): Exact {
    return this.plus(decimal(other).negated());
  }

  times(other: unknown): Exact {
    const factor = decimal(other);
    return new Exact(this.#units * factor.#units, this.#scale + factor.#scale);
  }

  /** Without `places`, the quotient must come out exactly. */
  dividedBy(other: unknown, places?: number, rounding = "half-up"): Exact {
    const [a, b] = this.#alignedWith(other);
    if (b === 0n) throw new Fault(`${this.toString()} is divided by zero`);
    if (places !== undefined) return quotient(a, b, places, rounding);
    // Each place takes away one factor 2 or 5 of the divisor.
    for (let needed = 0; needed <= b.toString(2).length; needed++) {
      if ((a * tenTo(needed)) % b === 0n) return quotient(a, b, needed, rounding);
    }
    throw new Fault(`${this.toString()} / ${String(other)} never ends. State the places, as in dividedBy(3, 2)`);
  }

  round(places = 0, rounding = "half-up"): Exact {
    return quotient(this.#units, tenTo(this.#scale), places, rounding);
  }

  negated(): Exact {
    return new Exact(-this.#units, this.#scale);
  }

  abs(): Exact {
    return new Exact(magnitude(this.#units), this.#scale);
  }

  comparedTo(other: unknown): number {
    const [a, b] = this.#alignedWith(other);
    return signOf(a - b);
  }

  eq(other: unknown): boolean {
    return this.comparedTo(other) === 0;
  }

  equals(other: unknown): boolean {
    return this.eq(other);
  }

  gt(other: unknown): boolean {
    return this.comparedTo(other) > 0;
  }

  gte(other: unknown): boolean {
    return this.comparedTo(other) >= 0;
  }

  lt(other: unknown): boolean {
    return this.comparedTo(other) < 0;
  }

  lte(other: unknown): boolean {
    return this.comparedTo(other) <= 0;
  }

  toFixed(places = 0, rounding = "half-up"): string {
    const units = this.round(places, rounding).#units;
    const digits = String(magnitude(units)).padStart(places + 1, "0");
    return (units < 0n ? "-" : "") + (places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
  }

  toString(): string {
    const fixed = this.toFixed(this.#scale);
    return this.#scale > 0 ? fixed.replace(/\.?0+$/, "") : fixed;
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    throw new Fault("a decimal would become a float or text. Use plus(), minus(), times(), dividedBy() or toString()");
  }

  #alignedWith(value: unknown): [bigint, bigint, scale: number] {
    const other = decimal(value);
    const scale = Math.max(this.#scale, other.#scale);
    return [this.#units * tenTo(scale - this.#scale), other.#units * tenTo(scale - other.#scale), scale];
  }
}

function quotient(dividend: bigint, divisor: bigint, places: number, rounding: string): Exact {
  if (!Number.isInteger(places) || places < 0 || places > MAX_DECIMAL_DIGITS) {
    throw new Fault(`places are a whole number from 0 to ${MAX_DECIMAL_DIGITS}, not ${described(places)}`);
  }
  const roundsAway = ROUNDINGS.get(rounding);
  if (!roundsAway) throw new Fault(`${described(rounding)} is not one of ${[...ROUNDINGS.keys()].join(", ")}`);
  const [a, b] = [magnitude(dividend) * tenTo(places), magnitude(divisor)];
  const isNegative = dividend * divisor < 0n;
  const cut = { half: signOf((a % b) * 2n - b), isOdd: (a / b) % 2n === 1n, isNegative };
  const units = a / b + BigInt(a % b > 0n && roundsAway(cut));
  return new Exact(isNegative ? -units : units, places);
}
