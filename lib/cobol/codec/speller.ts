/**
 * Writes the value of the field at `at` into `out` from `to`, as UTF-8, and gives where it ends, or INVALID. Values go
 * from bytes to bytes, since a string for each would take most of the time in a large file.
 */
export type Speller = (bytes: Buffer, at: number, out: Buffer, to: number) => number;

export const INVALID = -1;

/** The most that a speller writes for a field of this size. */
export const roomFor = (size: number): number => 3 * size + 320;

/** For the rare kinds of field. `decode` gives nothing for invalid bytes. */
export const throughText =
  (size: number, decode: (field: Buffer) => string | undefined): Speller =>
  (bytes, at, out, to) => {
    const text = decode(bytes.subarray(at, at + size));
    return text === undefined ? INVALID : to + out.write(text, to);
  };
