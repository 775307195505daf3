import type { Dialect } from "./dialect.ts";

/** Added to a digit. */
export const NEGATIVE = 0x10;
export const NO_DIGIT = 0xff;

const [PLUS, MINUS, ASCII_MINUS, PLAIN] = ["{ABCDEFGHI", "}JKLMNOPQR", "pqrstuvwxy", "0123456789"];

/** The digit and sign of each byte that can carry both. */
export function overpunchTable({ isEbcdic }: Dialect): Uint8Array {
  const table = new Uint8Array(256).fill(NO_DIGIT);
  for (let digit = 0; digit < 10; digit++) {
    const zoned = (...zones: number[]): number[] => zones.map((zone) => zone + digit);
    const spelled = (...rows: string[]): number[] => rows.map((row) => row.charCodeAt(digit));
    for (const byte of isEbcdic ? zoned(0xa0, 0xc0, 0xe0, 0xf0) : spelled(PLUS, PLAIN)) table[byte] = digit;
    for (const byte of isEbcdic ? zoned(0xb0, 0xd0) : spelled(MINUS, ASCII_MINUS)) table[byte] = digit + NEGATIVE;
  }
  return table;
}

export function overpunched(digit: number, isNegative: boolean, { isEbcdic, signs }: Dialect): number {
  if (isEbcdic) return (isNegative ? 0xd0 : 0xc0) + digit;
  const [plus, minus] = signs === "ascii" ? [PLAIN, ASCII_MINUS] : [PLUS, MINUS];
  return (isNegative ? minus : plus).charCodeAt(digit);
}
