export const MAX_FEATURE_TYPES = 100;
const MAX_MESSAGE_LENGTH = 500;

/** What FME said of a translation. A field is absent where it did not say. */
export interface FmeLogSummary {
  outcome?: "success" | "failure";
  errors?: number;
  warnings?: number;
  durationMs?: number;
  peakMemoryKb?: number;
  featuresOutput?: number;
  featuresRead?: number;
  featuresWritten?: number;
  /** The first MAX_FEATURE_TYPES feature types. The totals count them all. */
  featuresReadByType?: Record<string, number>;
  featuresWrittenByType?: Record<string, number>;
  version?: string;
  firstError?: string;
  licenceFailure?: string;
  /** FME wrote no log, so all of this comes from its console. */
  consoleOnly?: boolean;
}

// The date, time and CPU columns are optional, and some lines have no prefix at all.
const PREFIX = /^(?:[\d\s:.,+TZ-]*\|){0,3}([A-Z]{4,6}) *\|/;
const OUTCOME = /^Translation (was SUCCESSFUL|FAILED)\b/;
const VERSION = /^(?:Current FME version: )?FME(?: Form| Desktop)?(?:\(R\))? (\d{4}\.[^(]*\([^)]*Build \d+[^)]*\))/;
const PEAK_MEMORY = /^END - ProcessID: *\d+, peak process memory usage: *(\d+) *kB/i;
const SECONDS_IN: Record<string, number> = { day: 86_400, hour: 3600, minute: 60, second: 1 };
const LICENCE_FAILURES = [
  /\bFME (\w+ )?licen[sc]e\b.*\b(fail|expired|invalid|not\b|cannot|doesn't)/i,
  /\b(no|unable to|could not|couldn't|cannot|failed to)( \w+){0,3} FME (\w+ )?licen[sc]e\b/i,
  /\bFME is not licen[sc]ed|(not licen[sc]ed|unavailable) for use with this FME edition/i,
  // The licence server's own words, which need not name FME.
  /\bLicensed number of users already reached|\bCannot connect to license server|\bFLEX(net|lm) (licensing )?error/i,
];

/** Reads a log, or console output, of any size. Where a line comes several times, the last one counts. */
export async function readFmeLog(batches: AsyncIterable<string[]> | Iterable<string[]>): Promise<FmeLogSummary> {
  const summary: FmeLogSummary = {};
  const readStatistic = statisticsReader(summary);
  let errorLines = 0;
  for await (const lines of batches) {
    for (const line of lines) {
      const [prefix = "", level] = PREFIX.exec(line) ?? [];
      const message = line.slice(prefix.length, prefix.length + MAX_MESSAGE_LENGTH).trim();
      const isError = level === "ERROR" || level === "FATAL";
      if (isError) errorLines++;
      if (isError && message) summary.firstError ??= message;
      if ((isError || !level) && LICENCE_FAILURES.some((wording) => wording.test(message))) {
        summary.licenceFailure ??= message;
      }
      if (level === "STATS") readStatistic(message);
      else readMessage(summary, message);
    }
  }
  if (summary.outcome || errorLines > 0) summary.errors ??= errorLines;
  return summary;
}

/** The log has the figures; a failure counts wherever it was reported. */
export function combineSummaries(log: FmeLogSummary | undefined, printed: FmeLogSummary): FmeLogSummary {
  const summary: FmeLogSummary = { ...printed, ...(log ?? { consoleOnly: true }) };
  if (printed.outcome === "failure") summary.outcome = "failure";
  // A translation that finished had its licence, whatever it said on the way.
  if (summary.outcome === "success") delete summary.licenceFailure;
  return summary;
}

function readMessage(summary: FmeLogSummary, message: string): void {
  const take = (field: "errors" | "warnings" | "featuresOutput" | "peakMemoryKb", pattern: RegExp): void => {
    const digits = pattern.exec(message)?.[1];
    if (digits) summary[field] = Number(digits);
  };
  const outcome = OUTCOME.exec(message)?.[1];
  if (outcome) {
    summary.outcome = outcome === "FAILED" ? "failure" : "success";
    take("errors", /(\d+) error/);
    take("warnings", /(\d+) warning/);
    take("featuresOutput", /(\d+) feature/);
  }
  take("peakMemoryKb", PEAK_MEMORY);
  if (message.startsWith("FME Session Duration:")) summary.durationMs = millisecondsIn(message);
  const version = VERSION.exec(message)?.[1];
  if (version) summary.version ??= version;
}

function millisecondsIn(message: string): number | undefined {
  const parts = [...message.matchAll(/(\d+(?:[.,]\d+)?) (day|hour|minute|second)/g)];
  const seconds = parts.map(([, amount = "", unit = ""]) => Number(amount.replace(",", ".")) * (SECONDS_IN[unit] ?? 0));
  return parts.length > 0 ? Math.round(1000 * seconds.reduce((sum, each) => sum + each)) : undefined;
}

/** Each writer has a block of its own before the overall one, so a later block replaces an earlier one. */
function statisticsReader(summary: FmeLogSummary): (message: string) => void {
  let block: { direction: "Read" | "Written"; rows: [string, number][] } | undefined;
  return (message) => {
    const direction = /^Features (Read|Written) Summary$/.exec(message)?.[1];
    if (direction) block = { direction: direction as "Read" | "Written", rows: [] };
    if (!block) return;
    const [, name, count] = /^(.*\S)\s+(\d+)$/.exec(message) ?? [];
    if (name === `Total Features ${block.direction}`) {
      summary[`features${block.direction}`] = Number(count);
      summary[`features${block.direction}ByType`] = Object.fromEntries(block.rows);
      block = undefined;
    } else if (name && block.rows.length < MAX_FEATURE_TYPES) {
      block.rows.push([name, Number(count)]);
    }
  };
}
