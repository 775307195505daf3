import { Cron } from "croner";
import { InputError, messageOf } from "../errors.ts";

/** A schedule that was missed for longer than this is not made up for. */
const CATCH_UP_MS = 24 * 3_600_000;

/** Throws an InputError for a schedule that is malformed, or that never comes. */
export function checkSchedule(cron: string, timezone: string): void {
  try {
    new Intl.DateTimeFormat("en", { timeZone: timezone });
  } catch {
    throw new InputError(`"${timezone}" is not a time zone such as UTC or Europe/Paris`);
  }
  const pattern = fiveFieldsOf(cron);
  let next: Date | null;
  try {
    next = new Cron(pattern, { timezone, sloppyRanges: true }).nextRun();
  } catch (error) {
    throw new InputError(`"${cron}" is not a valid schedule: ${messageOf(error).replace(/^CronPattern: /, "")}`);
  }
  if (!next) throw new InputError(`The schedule "${cron}" never comes`);
}

/** The last time that the schedule names after `afterMs`, up to and including `untilMs`. */
export function lastDueMs(cron: string, timezone: string, afterMs: number, untilMs: number): number | undefined {
  const schedule = new Cron(fiveFieldsOf(cron), { timezone, sloppyRanges: true });
  let due: number | undefined;
  for (;;) {
    const from = due ?? Math.max(afterMs, untilMs - CATCH_UP_MS);
    const next = schedule.nextRun(new Date(from))?.getTime();
    if (next === undefined || next > untilMs || next <= from) return due;
    due = next;
  }
}

/** Unix's five fields, or EventBridge's six, where a year follows and Sunday is 1. */
function fiveFieldsOf(cron: string): string {
  const fields = cron
    .replace(/^cron\((.*)\)$/, "$1")
    .trim()
    .split(/\s+/);
  const [minute, hour, day, month, weekday = "", year] = fields;
  if (fields.length === 5) return fields.join(" ").replaceAll("?", "*");
  if (fields.length !== 6 || year !== "*" || (day !== "?" && weekday !== "?")) {
    throw new InputError(`"${cron}" is not a schedule of five fields: minute, hour, day, month and weekday`);
  }
  const fromZero = weekday.replace(/(?<![/#\d])\d/g, (digit) => String(Number(digit) - 1));
  return [minute, hour, day, month, fromZero].join(" ").replaceAll("?", "*");
}
