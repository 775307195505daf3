import { ConditionFault } from "./condition-fault.ts";
import { type Decimal, parseDecimal } from "./decimal.ts";

const INSTANT =
  /^(?<year>\d{4})(?<dash>[-/]?)(?<month>\d\d)\k<dash>(?<day>\d\d)(?:[T ]?(?<hour>\d\d):?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<fraction>\d+))?)? ?(?:Z|(?<sign>[+-])(?<zoneHour>[01]\d)(?::?(?<zoneMinute>[0-5]\d))?)?)?$/;
export const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const LEAP_YEAR = 2000;
/** Counted from before the year 0, so that a fraction of a second always adds. */
export const SECONDS_BEFORE_1970 = 1e11;

type Fields = Record<string, string | undefined>;

/** ISO 8601, FME's YYYYMMDDHHMMSS or GDAL's YYYY/MM/DD, in seconds. Without a zone it is UTC. */
export function parseInstant(text: string): Decimal | undefined {
  const fields = INSTANT.exec(text.trim())?.groups;
  const seconds = fields && secondsOf(fields);
  if (!fields || seconds === undefined) return undefined;
  const zone = (Number(fields.zoneHour ?? 0) * 60 + Number(fields.zoneMinute ?? 0)) * (fields.sign === "-" ? -60 : 60);
  return parseDecimal(`${SECONDS_BEFORE_1970 + seconds - zone}.${fields.fraction ?? ""}`);
}

const FORMAT_PARTS: Record<string, string> = {
  YYYY: "(?<year>\\d{4})",
  CCYY: "(?<year>\\d{4})",
  CYY: "(?<yearFrom1900>\\d{3})",
  YY: "(?<yearOfCentury>\\d\\d)",
  MMM: `(?<monthName>${MONTHS.join("|")})`,
  MM: "(?<month>\\d\\d)",
  DDD: "(?<dayOfYear>\\d{3})",
  DD: "(?<day>\\d\\d)",
  HH: "(?<hour>\\d\\d)",
  MI: "(?<minute>\\d\\d)",
  SS: "(?<second>\\d\\d)",
  F: "\\d",
  T: "T",
  Z: "Z",
};
const FORMAT_PART = new RegExp(`${Object.keys(FORMAT_PARTS).join("|")}|[^]`, "g");

/** A format's parts and signs, with each MM that means minutes as MI. */
export function partsOfFormat(format: string, kind: "date" | "time"): string[] {
  let previous = kind === "time" ? "HH" : "";
  return (format.toUpperCase().match(FORMAT_PART) ?? []).map((part) => {
    const meant = part === "MM" && previous === "HH" ? "MI" : part;
    if (/[A-Z]/.test(part)) previous = part;
    return meant;
  });
}

/** Tells whether a value is a real date or time, written in this format. */
export function compileDateFormat(format: string, kind: "date" | "time"): (value: string) => boolean {
  const fault = new ConditionFault(
    `"${format}" is not a ${kind} format`,
    kind === "date"
      ? "Use YYYY, YY, MM, MMM, DD, DDD, HH, MI and SS, each once, as in YYYY-MM-DD."
      : "Use HH, MM and SS, each once, as in HH:MM:SS.",
  );
  const patterns = partsOfFormat(format, kind).map((part) => {
    if (!/[A-Z%]/.test(part)) return part.replace(/[$()*+.?[\\\]^{|}]/, "\\$&");
    const pattern = FORMAT_PARTS[part];
    if (!pattern) throw fault;
    return pattern;
  });
  const source = patterns.join("");
  const names = source.match(/\(\?<\w+>/g) ?? [];
  if (names.length === 0 || new Set(names).size < names.length) throw fault;
  const shape = new RegExp(`^${source}$`, "i");
  return (value) => {
    const fields = shape.exec(value)?.groups;
    return fields !== undefined && secondsOf(fields) !== undefined;
  };
}

/** Undefined where the calendar or the clock has no such moment. */
function secondsOf(fields: Fields): number | undefined {
  const year = yearOf(fields);
  const month = fields.monthName ? MONTHS.indexOf(fields.monthName.toUpperCase()) : Number(fields.month ?? 1) - 1;
  const [hour, minute, second] = [Number(fields.hour ?? 0), Number(fields.minute ?? 0), Number(fields.second ?? 0)];
  const date = new Date(0);
  date.setUTCFullYear(year, month, Number(fields.dayOfYear ?? fields.day ?? 1));
  const isDate = date.getUTCFullYear() === year && (fields.dayOfYear !== undefined || date.getUTCMonth() === month);
  if (!isDate || hour > 23 || minute > 59 || second > 59) return undefined;
  return date.getTime() / 1000 + hour * 3600 + minute * 60 + second;
}

function yearOf({ year, yearFrom1900, yearOfCentury }: Fields): number {
  if (yearFrom1900) return 1900 + Number(yearFrom1900);
  return yearOfCentury ? 2000 + Number(yearOfCentury) : Number(year ?? LEAP_YEAR);
}
