/** The shortest spelling that names this 32-bit number: 0.1, and not 0.10000000149011612. */
export function shortestFloat32(value: number): string {
  const spellings = Array.from({ length: 9 }, (_, index) => Number(value.toPrecision(index + 1)));
  return String(spellings.find((spelling) => Math.fround(spelling) === value) ?? value);
}
