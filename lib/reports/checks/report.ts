import type { NumberedLine, ReportResult, SectionDifference } from "../../checks/report/model.ts";
import { leftOut, MAX_ROWS } from "../cells.ts";
import { widthOf } from "../diagnostics.ts";
import { type Part, partsOf } from "../difference.ts";
import { comparisonOf, differencesIn, escaped, UNSEEN } from "../wording.ts";
import type { Lines } from "./kinds.ts";

/** A printer's line. */
const WINDOW = 132;
const BEFORE_DIFFERENCE = 60;
const MAX_LINES = 6;

export function reportLines(check: ReportResult): Lines {
  const { counts, samples = [], message } = check;
  if (!counts) return [message];
  const shown = samples.slice(0, MAX_ROWS);
  const numbers = shown.flatMap(({ lines }) => lines.flatMap((pair) => [pair.expected?.line, pair.observed?.line]));
  const digits = String(Math.max(0, ...numbers.map((number) => number ?? 0))).length;
  return [
    ...comparisonOf(check, check.unit),
    ...(shown.length > 0 ? ["", "- expected   + observed"] : []),
    ...shown.flatMap((sample) => sectionLines(sample, digits)),
    ...leftOut(differencesIn(counts) - shown.length, "difference"),
  ];
}

function sectionLines({ kind, section, lines, moreLines = 0 }: SectionDifference, digits: number): string[] {
  const shown = lines.slice(0, MAX_LINES);
  return [
    section === undefined ? kind : `${kind}  ${section}`,
    ...shown.flatMap((pair) => pairLines(pair, digits)),
    ...leftOut(lines.length - shown.length + moreLines, "line").map((more) => `  ${more}`),
  ];
}

function pairLines({ expected, observed }: SectionDifference["lines"][number], digits: number): string[] {
  const looksAlike = expected?.text.normalize() === observed?.text.normalize();
  const [before, after] = [expected, observed].map((side) =>
    escaped(side?.text ?? "", looksAlike ? /[^ -~]/gu : UNSEEN).replace(/ (?= *$)/g, "·"),
  ) as [string, string];
  const parts = expected && observed ? partsOf(after, before) : [];
  const same = parts[0]?.differs === false ? parts[0].text.length : 0;
  const start = Math.max(before.length, after.length) > WINDOW ? Math.max(0, same - BEFORE_DIFFERENCE) : 0;
  const windowed = (text: string, cut = "…"): string =>
    (start > 0 ? cut : "") + text.slice(start, start + WINDOW) + (text.length > start + WINDOW ? cut : "");
  const lineOf = (sign: string, side: NumberedLine | undefined, text: string): string[] =>
    side ? [`  ${sign} ${String(side.line).padStart(digits)} | ${windowed(text)}`] : [];
  const carets = caretsUnder(parts);
  return [
    ...lineOf("-", expected, before),
    ...lineOf("+", observed, after),
    ...(carets.includes("^") ? [`    ${" ".repeat(digits)} | ${windowed(carets, " ")}`.trimEnd()] : []),
  ];
}

/** One also stands where only the other line has something. */
function caretsUnder(parts: Part[]): string {
  let [carets, end] = ["", 0];
  for (const { text, differs } of parts) {
    end += widthOf(text);
    carets = differs ? carets.padEnd(text ? end : end + 1, "^") : carets.padEnd(end);
  }
  return carets;
}
