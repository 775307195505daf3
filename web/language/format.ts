import { formatDuration } from "../../lib/reports/wording.ts";
import type { Trigger } from "../../lib/run/result.ts";
import { language, locale, words } from "./words.ts";

const TIME = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "medium" });
const DAY = new Intl.DateTimeFormat(locale, { month: "short", day: "numeric" });
const AGO = new Intl.RelativeTimeFormat(locale, { numeric: "auto" });
const SPANS = [
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
] as const;

export function formatTime(iso: string): string {
  return TIME.format(new Date(iso));
}

export function formatDay(iso: string): string {
  return DAY.format(new Date(iso));
}

export function formatAgo(iso: string): string {
  const elapsed = Date.now() - Date.parse(iso);
  const span = SPANS.find(([, ms]) => elapsed >= ms);
  return span ? AGO.format(-Math.floor(elapsed / span[1]), span[0]) : words.justNow;
}

export function formatMs(ms: number | undefined): string {
  if (ms === undefined) return "";
  if (ms < 1000) return `${Math.round(ms)} ms`;
  return language === "fr" ? formatDuration(ms).replace(".", ",") : formatDuration(ms);
}

export function formatCount(count: number | undefined): string {
  return count?.toLocaleString(locale) ?? "";
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const unit = ["byte", "kilobyte", "megabyte", "gigabyte"][power];
  const unitDisplay = power === 0 ? "long" : "short";
  return (bytes / 1000 ** power).toLocaleString(locale, { style: "unit", unit, unitDisplay, maximumFractionDigits: 1 });
}

export function formatKb(kilobytes: number | undefined): string {
  return kilobytes === undefined ? "" : formatBytes(kilobytes * 1000);
}

export function formatTrigger({ kind, by, detail }: Trigger): string {
  return [words.trigger[kind], by, detail].filter(Boolean).join(" · ");
}

/** A path without the folders that say least. */
export function shortName(scenario: string): string {
  return scenario.split(/[/\\]/).slice(-2).join("/");
}
