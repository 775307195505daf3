import { sqlText } from "../../datasets/duckdb.ts";
import { MONTHS, partsOfFormat } from "../dates.ts";
import type { Shortcut } from "./shortcut.ts";

const IN_ANY_MONTH: Record<string, string> = {
  YYYY: "[1-9][0-9]{3}",
  CCYY: "[1-9][0-9]{3}",
  CYY: "[0-9]{3}",
  YY: "[0-9]{2}",
  DDD: "00[1-9]|0[1-9][0-9]|[12][0-9]{2}|3[0-5][0-9]|36[0-5]",
  HH: "[01][0-9]|2[0-3]",
  MI: "[0-5][0-9]",
  SS: "[0-5][0-9]",
  F: "[0-9]",
};
/** The days that these months have in every year. */
const CALENDAR: [days: string, months: number[]][] = [
  ["0[1-9]|1[0-9]|2[0-8]", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]],
  ["29|30", [1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]],
  ["31", [1, 3, 5, 7, 8, 10, 12]],
];

/** Leap days, and all that is no date, are left to the conditions' own code. */
export function realDateShortcut(format: string, kind: "date" | "time", value: string): Shortcut {
  return { when: isRealIn([partsOfFormat(format, kind)], value), answer: "true" };
}

/** Seconds since 1970, for the commonest ways to write a moment. */
export function instantSql(value: string): Shortcut {
  const formats = ["YYYY-MM-DD", "YYYY-MM-DD HH:MI:SS", "YYYY-MM-DDTHH:MI:SS", "YYYY-MM-DDTHH:MI:SSZ", "YYYYMMDD"];
  const parts = formats.map((format) => partsOfFormat(format, "date"));
  const moment = `CASE WHEN strlen(${value}) = 8 THEN try_strptime(${value}, '%Y%m%d') ELSE TRY_CAST(${value} AS TIMESTAMP) END`;
  return { when: isRealIn(parts, value), answer: `epoch(${moment})` };
}

function isRealIn(formats: string[][], value: string): string {
  const shapes = CALENDAR.flatMap(([days, months]) => {
    const patterns: Record<string, string> = {
      ...IN_ANY_MONTH,
      DD: days,
      MM: months.map((month) => String(month).padStart(2, "0")).join("|"),
      MMM: months.map((month) => MONTHS[month - 1]?.replace(/./g, (l) => `[${l}${l.toLowerCase()}]`)).join("|"),
    };
    const patternOf = (part: string): string => patterns[part] ?? part.replace(/[!-/:-@[-`{-~]/, "\\$&");
    return formats.map((parts) => parts.map((part) => `(?:${patternOf(part)})`).join(""));
  });
  return `regexp_full_match(${value}, ${sqlText(shapes.join("|"))})`;
}
