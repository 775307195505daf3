import { MASK } from "../whole/job.ts";
import type { Hit } from "./breaks.ts";
import { filledWith, find, spanOf, trimmed } from "./columns.ts";
import type { Break, Exclusion, ReportCheck } from "./model.ts";
import type { PrintedLine } from "./pages.ts";

export interface Line extends PrintedLine {
  /** Its text with the excluded columns blank. Empty where all of it is excluded. */
  compared: string;
}

export const textOf = (lines: Line[]): string => lines.map(({ compared }) => compared).join("\n");

export function covers(exclusion: Exclusion, line: PrintedLine): boolean {
  const { columns } = exclusion;
  return find(exclusion, line) >= 0 && (!columns || line.text.slice(...spanOf(line.text, columns)).trim() !== "");
}

/** Adds to `used` each exclusion that took something away. */
export function excluded(line: PrintedLine, exclusions: Exclusion[], used: Set<object>): Line {
  let compared = line.isMargin ? "" : line.text;
  for (const exclusion of exclusions) {
    if (!covers(exclusion, line)) continue;
    used.add(exclusion);
    const { columns } = exclusion;
    compared = columns ? filledWith(" ", compared, columns) : "";
  }
  return { line: line.line, row: line.row, text: line.text, isMargin: line.isMargin, compared: trimmed(compared) };
}

export function exclusionsWithin(check: ReportCheck, breaks: Break[]): Exclusion[] {
  return [check, ...breaks].flatMap(({ exclusions }) => exclusions);
}

/** A mask that chooses either line of a pair covers both, since the change may be in the text that it looks for. */
export function masked({ masks }: ReportCheck, line: Line, other?: Line): string {
  return masks
    .filter((mask) => find(mask, line) >= 0 || (other && find(mask, other) >= 0))
    .reduce((text, { columns }) => filledWith("*", text, columns), line.compared);
}

export function titleOf({ masks }: ReportCheck, { rule, value, span }: Hit, line: PrintedLine): string {
  const isMasked = masks.some((mask) => {
    const [start, end] = spanOf(line.text, mask.columns);
    return start < span[1] && span[0] < end && find(mask, line) >= 0;
  });
  return `${rule.text.trim()} ${isMasked ? MASK : value}`.trim();
}
