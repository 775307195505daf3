import { parseDecimal } from "../../checks/decimal.ts";

export type DateStyle = "date" | "datetime" | "time" | "duration";

const DAY_MS = 86_400_000;
const LAST_DAY = 2_958_465;
/** Excel takes 1900 for a leap year, and gives this number to its 29 February. */
const DAY_THAT_NEVER_WAS = 60;

const within = (id: number, ...ranges: [number, number][]): boolean =>
  ranges.some(([low, high]) => id >= low && id <= high);

/** What a number format shows, by its code or else by its built-in id. Undefined for a plain number. */
export function dateStyleOf(id: number, code: string | undefined): DateStyle | undefined {
  if (code === undefined) {
    if (within(id, [14, 17], [27, 31], [34, 36], [50, 58])) return "date";
    if (within(id, [18, 21], [32, 33], [45, 45], [47, 47])) return "time";
    return id === 22 ? "datetime" : id === 46 ? "duration" : undefined;
  }
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const letters = unquoted.replace(/\[[^\]]*\]|General|AM\/PM/gi, "");
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? "datetime" : "time";
  return /[dmy]/i.test(letters) ? "date" : undefined;
}

/** ISO 8601, to the millisecond. A part that the format hides is kept. Undefined where it is no date. */
export function isoOf(serial: string, style: DateStyle, isFrom1904: boolean): string | undefined {
  const decimal = parseDecimal(serial);
  if (!decimal || decimal.exponent > 9n || decimal.exponent < -400n) return undefined;
  const scaled = BigInt(decimal.digits || 0) * BigInt(DAY_MS) * 10n ** (decimal.exponent + 400n);
  const ms = Number((scaled + 5n * 10n ** 399n) / 10n ** 400n);
  const day = Math.floor(ms / DAY_MS);
  if (day > LAST_DAY) return undefined;
  if (style === "duration") {
    const parts = `${Math.floor(ms / 3_600_000)}H${Math.floor(ms / 60_000) % 60}M${(ms % 60_000) / 1000}S`;
    return `${decimal.sign < 0 ? "-" : ""}PT${parts}`;
  }
  const time = new Date(ms % DAY_MS)
    .toISOString()
    .slice(11, 23)
    .replace(/\.?0+$(?<=\.\d*)/, "");
  if (decimal.sign < 0 && isFrom1904) return undefined;
  if (decimal.sign >= 0 && day === 0 && (style === "time" || !isFrom1904)) return time;
  if (decimal.sign < 0 || (day === DAY_THAT_NEVER_WAS && !isFrom1904)) return undefined;
  const origin = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, day < DAY_THAT_NEVER_WAS ? 31 : 30);
  const date = new Date(origin + day * DAY_MS).toISOString().slice(0, 10);
  return style === "date" && ms % DAY_MS === 0 ? date : `${date}T${time}`;
}
