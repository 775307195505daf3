import type { Literal } from "./entry.ts";
import { bytesOfLiteral } from "./hex.ts";
import { unquoted } from "./tokens.ts";

const FIGURATIVES: [RegExp, Literal][] = [
  [/^SPACES?$/i, { kind: "all", text: " " }],
  [/^ZERO(E?S)?$/i, { kind: "all", text: "0" }],
  [/^QUOTES?$/i, { kind: "all", text: '"' }],
  [/^(LOW-VALUES?|NULLS?)$/i, { kind: "fill", byte: 0 }],
  [/^HIGH-VALUES?$/i, { kind: "fill", byte: 0xff }],
];

/** Undefined for any other word. */
export function literalOf(written: string): Literal | undefined {
  if (/^N?X["']/i.test(written)) {
    const bytes = bytesOfLiteral(written.replace(/^N/i, ""));
    return bytes && { kind: "bytes", bytes };
  }
  if (/^[NZG]?(["']).*\1$/i.test(written)) {
    return { kind: "text", text: unquoted(written) + (/^Z/i.test(written) ? "\0" : "") };
  }
  if (/^[+-]?[\d.,]*\d(E[+-]?\d+)?$/i.test(written)) return { kind: "number", text: written };
  return FIGURATIVES.find(([name]) => name.test(written))?.[1];
}
