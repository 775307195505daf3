import type { StorageOf } from "../storage.ts";
import { byteOf, type Dialect } from "./dialect.ts";
import { NEGATIVE, NO_DIGIT, overpunchTable } from "./overpunch.ts";
import { INVALID, type Speller } from "./speller.ts";

const [ZERO, POINT, MINUS] = [0x30, 0x2e, 0x2d];

/** The digits of the number in hand, from 0 to 9. */
const digits = new Uint8Array(256);

/** With all its decimal places, without zeros in front, and never as minus zero. */
function spellDigits(count: number, scale: number, isNegative: boolean, out: Buffer, to: number): number {
  let first = 0;
  while (first < count && digits[first] === 0) first++;
  const whole = scale > 0 ? count - scale : count;
  let end = to;
  if (isNegative && first < count) out[end++] = MINUS;
  if (first >= whole) out[end++] = ZERO;
  for (let at = first; at < whole; at++) out[end++] = ZERO + (digits[at] as number);
  if (scale > 0) {
    out[end++] = POINT;
    for (let at = whole; at < count; at++) out[end++] = at < 0 ? ZERO : ZERO + (digits[at] as number);
  } else if (first < count) for (let place = scale; place < 0; place++) out[end++] = ZERO;
  return end;
}

/** `text` is nothing but digits. */
export function spellScaled(text: string, scale: number, isNegative: boolean, out: Buffer, to: number): number {
  for (let at = 0; at < text.length; at++) digits[at] = text.charCodeAt(at) - ZERO;
  return spellDigits(text.length, scale, isNegative, out, to);
}

export function zonedSpeller(storage: StorageOf<"zoned">, dialect: Dialect): Speller {
  const { size, scale, isSigned, signLeads, signIsSeparate, hasPoint, isBlankWhenZero } = storage;
  const [zero, plus, minus, point] = [..."0+-."].map((character) => byteOf(character, dialect)) as Four;
  const punches = overpunchTable(dialect);
  // In ASCII, a letter at the end of an unsigned number is likelier to be text than a sign.
  const signAt = !isSigned && !dialect.isEbcdic ? -1 : signLeads ? 0 : size - 1;
  const pointAt = hasPoint ? size - scale - (signIsSeparate && !signLeads ? 2 : 1) : -1;
  return (bytes, at, out, to) => {
    if (isBlankWhenZero && bytes.subarray(at, at + size).every((byte) => byte === dialect.blank)) {
      return spellDigits(0, scale, false, out, to);
    }
    let count = 0;
    let isNegative = false;
    for (let place = 0; place < size; place++) {
      const byte = bytes[at + place] as number;
      if (place === pointAt) {
        if (byte !== point) return INVALID;
      } else if (place !== signAt) {
        if (byte < zero || byte > zero + 9) return INVALID;
        digits[count++] = byte - zero;
      } else if (signIsSeparate) {
        if (byte !== plus && byte !== minus) return INVALID;
        isNegative = byte === minus;
      } else {
        const punch = punches[byte] as number;
        if (punch === NO_DIGIT) return INVALID;
        isNegative = punch >= NEGATIVE;
        digits[count++] = punch & 0x0f;
      }
    }
    return isNegative && !isSigned ? INVALID : spellDigits(count, scale, isNegative, out, to);
  };
}

type Four = [number, number, number, number];

export function packedSpeller({ size, digits: declared, scale, isSigned }: StorageOf<"packed">): Speller {
  const count = 2 * size - 1;
  return (bytes, at, out, to) => {
    for (let place = 0; place < size; place++) {
      const byte = bytes[at + place] as number;
      if (byte >= 0xa0 || ((byte & 0x0f) > 9 && place < size - 1)) return INVALID;
      digits[2 * place] = byte >> 4;
      digits[2 * place + 1] = byte & 0x0f;
    }
    const sign = digits[count] as number;
    const isNegative = sign === 0x0d || sign === 0x0b;
    if (sign < 0x0a || (isNegative && !isSigned) || (declared < count && digits[0] !== 0)) return INVALID;
    return spellDigits(count, scale, isNegative, out, to);
  };
}

/** Any bytes are a number, also one with more digits than the picture: compilers do not always cut them. */
export function binarySpeller({ size, scale, isSigned, isNative }: StorageOf<"binary">, dialect: Dialect): Speller {
  const isLittle = isNative && dialect.isLittleEndian;
  const [first, step] = isLittle ? [size - 1, -1] : [0, 1];
  return (bytes, at, out, to) => {
    const top = bytes[at + first] as number;
    let value = isSigned && top >= 0x80 ? top - 0x100 : top;
    for (let place = 1; place < size; place++) value = value * 0x100 + (bytes[at + first + place * step] as number);
    if (!Number.isSafeInteger(value) || Math.abs(value) > 2 ** 52) {
      const field = Buffer.from(bytes.subarray(at, at + size));
      const bits = BigInt(`0x${(isLittle ? field.reverse() : field).toString("hex")}`);
      const exact = isSigned ? BigInt.asIntN(8 * size, bits) : bits;
      return spellScaled(String(exact < 0n ? -exact : exact), scale, exact < 0n, out, to);
    }
    const count = size <= 2 ? 5 : size <= 4 ? 10 : 16;
    for (let place = count - 1, rest = Math.abs(value); place >= 0; place--) {
      const tens = Math.floor(rest / 10);
      digits[place] = rest - 10 * tens;
      rest = tens;
    }
    return spellDigits(count, scale, value < 0, out, to);
  };
}
