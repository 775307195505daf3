/** sign × digits × 10^exponent. `digits` has no zero at either end, so it is empty for zero. */
export interface Decimal {
  sign: -1 | 0 | 1;
  digits: string;
  exponent: bigint;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text.trim());
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start < 0) return { sign: 0, digits: "", exponent: 0n };
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return {
    sign: sign === "-" ? -1 : 1,
    digits: all.slice(start, end),
    exponent: BigInt(exponent) + BigInt(whole.length - end),
  };
}

/** -1, 0 or 1. Values no further apart than the tolerance are equal. */
export function compareDecimals(a: Decimal, b: Decimal, tolerance?: Decimal): number {
  const order = exactOrder(a, b);
  if (!tolerance || order === 0) return order;
  const [high, low] = order > 0 ? [a, b] : [b, a];
  return isPositiveSum([high, negated(low), negated(tolerance)]) ? order : 0;
}

function exactOrder(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return Math.sign(a.sign - b.sign);
  if (magnitude(a) !== magnitude(b)) return magnitude(a) > magnitude(b) ? a.sign : -a.sign;
  if (a.digits === b.digits) return 0;
  return a.digits > b.digits ? a.sign : -a.sign;
}

const magnitude = (value: Decimal): bigint => value.exponent + BigInt(value.digits.length);
const negated = (value: Decimal): Decimal => ({ ...value, sign: -value.sign as Decimal["sign"] });

/** Shortens each run of empty places between the terms to one, which keeps the sign and makes 1e999999999 cheap. */
function isPositiveSum(terms: Decimal[]): boolean {
  const rising = terms.filter((term) => term.sign).sort((a, b) => Number(a.exponent - b.exponent));
  let removed = rising[0]?.exponent ?? 0n;
  let reached = removed;
  let sum = 0n;
  for (const term of rising) {
    if (term.exponent > reached) removed += term.exponent - reached - 1n;
    sum += BigInt(term.sign) * BigInt(term.digits) * 10n ** (term.exponent - removed);
    if (magnitude(term) > reached) reached = magnitude(term);
  }
  return sum > 0n;
}
