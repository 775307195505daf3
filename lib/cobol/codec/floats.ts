import { type Decimal, parseDecimal } from "../../checks/decimal.ts";
import { shortestFloat32 } from "../../datasets/float32.ts";
import type { Dialect } from "./dialect.ts";

/** Powers of ten that are beyond any hexadecimal float. */
const MAX_MAGNITUDE = 100n;

/** The shortest decimal that names these 4 or 8 bytes. Nothing for infinity and NaN. */
export function decodeFloat(field: Buffer, { floats, isLittleEndian }: Dialect): string | undefined {
  if (floats === "ibm") return decodeHexFloat(field);
  const bytes = isLittleEndian ? Buffer.from(field).reverse() : field;
  const value = field.length === 4 ? bytes.readFloatBE() : bytes.readDoubleBE();
  if (!Number.isFinite(value)) return undefined;
  return field.length === 4 ? shortestFloat32(value) : String(value);
}

/** The nearest float. Nothing where the number is too large or too small for one. */
export function encodeFloat(value: Decimal, size: number, { floats, isLittleEndian }: Dialect): Buffer | undefined {
  if (floats === "ibm") return encodeHexFloat(value, size);
  const double = value.sign * Number(`0${value.digits}e${value.exponent}`);
  const stored = size === 4 ? Math.fround(double) : double;
  if (!Number.isFinite(stored) || (stored === 0 && value.sign !== 0)) return undefined;
  const bytes = Buffer.alloc(size);
  if (size === 4) bytes.writeFloatBE(stored);
  else bytes.writeDoubleBE(stored);
  return isLittleEndian ? bytes.reverse() : bytes;
}

/** A sign, a power of 16 in excess 64, and a fraction. */
export function decodeHexFloat(field: Buffer): string {
  const head = field[0] as number;
  const fraction = BigInt(`0x${field.toString("hex", 1)}`);
  if (fraction === 0n) return "0";
  const twos = BigInt(4 * ((head & 0x7f) - 64) - 8 * (field.length - 1));
  const [all, tens] = twos < 0n ? [fraction * 5n ** -twos, twos] : [fraction << twos, 0n];
  const signed = (digits: bigint, exponent: bigint): Decimal =>
    parseDecimal(`${head >= 0x80 ? "-" : ""}${digits}e${exponent}`) as Decimal;
  const normalized = encodeHexFloat(signed(all, tens), field.length);
  for (let dropped = BigInt(String(all).length - 1); normalized && dropped > 0n; dropped--) {
    const rounded = signed(nearest(all, 10n ** dropped), tens + dropped);
    if (encodeHexFloat(rounded, field.length)?.equals(normalized)) return plain(rounded);
  }
  return plain(signed(all, tens));
}

function encodeHexFloat({ sign, digits, exponent }: Decimal, size: number): Buffer | undefined {
  if (sign === 0) return Buffer.alloc(size);
  const magnitude = exponent + BigInt(digits.length);
  if (magnitude > MAX_MAGNITUDE || magnitude < -MAX_MAGNITUDE) return undefined;
  const [above, below] = exponent < 0n ? [BigInt(digits), 10n ** -exponent] : [BigInt(digits) * 10n ** exponent, 1n];
  const bits = BigInt(8 * (size - 1));
  for (let power = Math.floor((Number(magnitude) - 1) / Math.log10(16)); power < 64; power++) {
    const shift = bits - BigInt(4 * power);
    const fraction = shift < 0n ? nearest(above, below << -shift) : nearest(above << shift, below);
    if (fraction >> bits > 0n) continue;
    const head = BigInt((sign < 0 ? 0x80 : 0) + power + 64);
    return power < -64
      ? undefined
      : Buffer.from(((head << bits) + fraction).toString(16).padStart(2 * size, "0"), "hex");
  }
  return undefined;
}

const nearest = (above: bigint, below: bigint): bigint => (2n * above + below) / (2n * below);

function plain({ sign, digits, exponent }: Decimal): string {
  const places = -Number(exponent);
  const padded = places > 0 ? digits.padStart(places + 1, "0") : digits + "0".repeat(-places);
  return (sign < 0 ? "-" : "") + (places > 0 ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : padded);
}
