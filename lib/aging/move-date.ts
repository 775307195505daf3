import { compileDateFormat, MONTHS, partsOfFormat } from "../checks/dates.ts";
import { InputError } from "../errors.ts";
import type { AgedDate } from "./model.ts";

const YEAR_PARTS = ["YYYY", "CCYY", "CYY", "YY"];
const DAY_MS = 86_400_000;

/** Why dates of this format cannot move so. */
export function whyUnmovable({ format, years, months, days }: AgedDate): string | undefined {
  const parts = partsOfFormat(format, "date");
  const count = (...names: string[]): number => parts.filter((part) => names.includes(part)).length;
  const [year, month, day, dayOfYear] = [count(...YEAR_PARTS), count("MM", "MMM"), count("DD"), count("DDD")];
  if (year !== 1 || month + dayOfYear > 1 || day > month) {
    return `The format "${format}" needs one year, then a month, a month and a day, or a day of the year`;
  }
  if (years === 0 && months === 0 && days === 0) return "The date is moved by nothing: give days, months or years";
  if (days !== 0 && day + dayOfYear === 0) return `The format "${format}" has no day, and cannot move by days`;
  if (months % 12 !== 0 && month + dayOfYear === 0) return `The format "${format}" has no month to move`;
  return undefined;
}

function dateOf(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  return date;
}

/** Years and months come first, and a day that the month lacks becomes its last. Then come the days. */
export function dateMover(aged: AgedDate): (value: string) => string {
  const { format, firstYear, keep } = aged;
  const parts = partsOfFormat(format, "date");
  const isDate = compileDateFormat(format, "date");
  const yearPart = parts.find((part) => YEAR_PARTS.includes(part)) as string;
  const [least, most] = yearPart === "YY" ? [firstYear, firstYear + 99] : yearPart === "CYY" ? [1900, 2899] : [1, 9999];
  // Each part is as long as its name.
  const offsets = new Map(parts.map((part, index) => [part, parts.slice(0, index).join("").length]));

  const move = (text: string): string => {
    const textOf = (part: string): string | undefined => {
      const at = offsets.get(part);
      return at === undefined ? undefined : text.slice(at, at + part.length);
    };
    const written = Number(textOf(yearPart));
    const year =
      yearPart === "YY" ? least + ((written - (least % 100) + 100) % 100) : written + (yearPart === "CYY" ? 1900 : 0);
    const name = textOf("MMM");
    const month = name ? MONTHS.indexOf(name.toUpperCase()) : Number(textOf("MM") ?? 1) - 1;
    const from = dateOf(year, month, Number(textOf("DDD") ?? textOf("DD") ?? 1));
    const isReal = from.getUTCFullYear() === year && (offsets.has("DDD") || from.getUTCMonth() === month);
    if (!isDate(text) || !isReal) throw new InputError(`is "${text}", which is no date of the format ${format}`);

    const months = from.getUTCMonth() + aged.months + 12 * aged.years;
    const to = dateOf(year, months, Math.min(from.getUTCDate(), dateOf(year, months + 1, 0).getUTCDate()) + aged.days);
    const newYear = to.getUTCFullYear();
    if (!(newYear >= least && newYear <= most)) {
      throw new InputError(
        `is "${text}", which would move to the year ${newYear}, and ${format} holds ${least} to ${most}`,
      );
    }
    const moved: Record<string, number | string> = {
      [yearPart]: yearPart === "YY" ? newYear % 100 : newYear - (yearPart === "CYY" ? 1900 : 0),
      MM: to.getUTCMonth() + 1,
      MMM: inCaseOf(name ?? "", MONTHS[to.getUTCMonth()] as string),
      DD: to.getUTCDate(),
      DDD: (to.getTime() - dateOf(newYear, 0, 0).getTime()) / DAY_MS,
    };
    let at = 0;
    return parts
      .map((part) => {
        at += part.length;
        return String(moved[part] ?? text.slice(at - part.length, at)).padStart(part.length, "0");
      })
      .join("");
  };

  return (value) => {
    const text = value.trim();
    return /^[0\s./:T-]*$/.test(text) || keep.includes(text) ? value : value.replace(text, () => move(text));
  };
}

function inCaseOf(model: string, upper: string): string {
  return Array.from(upper, (letter, at) => (/[a-z]/.test(model[at] ?? "") ? letter.toLowerCase() : letter)).join("");
}
