import { type Geometry, MAX_DEPTH, type Part, TYPES, USUAL_PART } from "./geometry.ts";

const AXES = ["", "Z", "M", "ZM"] as const;
const [EXTENDED_Z, EXTENDED_M, EXTENDED_SRID] = [0x80000000, 0x40000000, 0x20000000];

/** From ISO WKB or PostGIS's extension of it, in hexadecimal. Throws a RangeError where it is neither. */
export function parseWkb(hex: string): Geometry {
  const bytes = Buffer.from(hex, "hex");
  let at = 0;
  let root: Pick<Geometry, "axes" | "srid"> | undefined;

  const part = (depth: number): Part => {
    const isLittle = bytes.readUInt8(at++) === 1;
    const skip = (size: number): number => {
      at += size;
      return at - size;
    };
    const integer = (): number => (isLittle ? bytes.readUInt32LE(skip(4)) : bytes.readUInt32BE(skip(4)));
    const list = <T>(item: () => T): T[] => {
      const items: T[] = [];
      for (let count = integer(); count > 0; count--) items.push(item());
      return items;
    };
    const code = integer();
    const type = TYPES[(code & 0xffff) % 1000];
    const axes = AXES[Math.floor((code & 0xffff) / 1000) | (code & EXTENDED_Z ? 1 : 0) | (code & EXTENDED_M ? 2 : 0)];
    const srid = code & EXTENDED_SRID ? integer() : 0;
    if (!type || axes === undefined || depth > MAX_DEPTH) throw new RangeError();
    root ??= { axes, srid: srid || undefined };
    if (axes !== root.axes) throw new RangeError();

    const point = (): number[] => {
      const numbers: number[] = [];
      while (numbers.length < 2 + axes.length) {
        numbers.push(isLittle ? bytes.readDoubleLE(skip(8)) : bytes.readDoubleBE(skip(8)));
      }
      return numbers;
    };
    if (type === "POINT") return { type, points: [point()].filter((each) => !each.every(Number.isNaN)), parts: [] };
    if (USUAL_PART[type] === undefined) return { type, points: list(point), parts: [] };
    const ring = (): Part => ({ type: "LINESTRING", points: list(point), parts: [] });
    return { type, points: [], parts: list(type === "POLYGON" || type === "TRIANGLE" ? ring : () => part(depth + 1)) };
  };

  const whole = part(0);
  if (!root || 2 * at !== hex.length) throw new RangeError();
  return { ...whole, ...root };
}
