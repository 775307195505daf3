const MAX_BYTES_SHOWN = 32;

/** As a literal: x'61A5'. */
export const hexLiteral = (bytes: Uint8Array): string => `x'${Buffer.from(bytes).toString("hex").toUpperCase()}'`;

/** For a message. */
export const shownBytes = (bytes: Uint8Array): string =>
  hexLiteral(bytes.subarray(0, MAX_BYTES_SHOWN)) + (bytes.length > MAX_BYTES_SHOWN ? "..." : "");

/** Undefined for any text that is not such a literal, of whole bytes. */
export function bytesOfLiteral(text: string): Uint8Array | undefined {
  const digits = /^x(['"])([\da-f]+)\1$/i.exec(text.trim())?.[2];
  return digits && digits.length % 2 === 0 ? Buffer.from(digits, "hex") : undefined;
}
