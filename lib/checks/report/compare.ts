import type { DifferenceCounts } from "../../run/result.ts";
import { find } from "./columns.ts";
import { Differ } from "./diff.ts";
import { covers, type Line } from "./lines.ts";
import type { Break, ReportCheck, SectionDifference } from "./model.ts";
import { type Page, pagesOf } from "./pages.ts";
import { type Pair, pairSections, sideBySide } from "./pair-sections.ts";
import { sectionsOf } from "./sections.ts";
import type { ReportText } from "./text.ts";

export interface Difference extends Pick<SectionDifference, "kind" | "section"> {
  lines: { expected?: Line; observed?: Line }[];
}

export interface Comparison {
  unit: "section" | "line";
  counts: DifferenceCounts;
  /** Sections, or runs of lines where the report has no breaks. */
  differences: Difference[];
  /** Neither side has a line to compare. */
  isEmpty: boolean;
  warnings: string[];
}

export function compareReports(check: ReportCheck, expected: ReportText, observed: ReportText): Comparison {
  const warnings = new Set<string>();
  const used = new Set<object>();
  const reports = [expected, observed].map((report) => pagesOf(report, check, warnings));
  const levels = new Map(check.breaks.map((rule) => [rule, rule.level ?? levelOfFormat(rule, check, reports)]));
  const [a = [], b = []] = reports.map((pages) => sectionsOf(pages, check, (rule) => levels.get(rule), used));
  for (const mask of check.masks) {
    if (reports.some((pages) => pages.some((page) => page.some((line) => covers(mask, line))))) used.add(mask);
  }
  const sections = [...a, ...b];
  const differ = new Differ();
  const pairs = pairSections(a, b, check.order === "same", differ);
  const outcome = sections.some(({ key }) => key)
    ? bySection(pairs, differ)
    : byLine(a[0]?.lines ?? [], b[0]?.lines ?? [], differ);
  if (!check.order && outcome.differences.length === 0 && isReordered(pairs)) {
    warnings.add('The sections are equal, but in another order. Say order="any" to allow that, or order="same"');
  }
  return {
    ...outcome,
    isEmpty: sections.every(({ lines }) => lines.length === 0),
    warnings: [...warnings, ...idleWarnings(check, used)],
  };
}

/** A format break is a part of its keyed section, unless it only comes after the last key, as a grand total does. */
function levelOfFormat(format: Break, { breaks }: ReportCheck, reports: Page[][]): number | undefined {
  const keys = breaks.filter(({ kind }) => kind !== "format");
  const trails = (pages: Page[]): boolean => {
    const lines = pages.flat();
    const first = lines.findIndex((line) => find(format, line) >= 0);
    return first < 0 || !lines.slice(first + 1).some((line) => keys.some((key) => find(key, line) >= 0));
  };
  return reports.every(trails) ? 1 : undefined;
}

type Outcome = Pick<Comparison, "unit" | "counts" | "differences">;

function bySection(pairs: Pair[], differ: Differ): Outcome {
  const counts = { equal: 0, changed: 0, missing: 0, extra: 0 };
  const differences: Difference[] = [];
  const placeOf = ({ expected, observed }: Pair): number => (observed ?? expected)?.line ?? 0;
  for (const pair of pairs.toSorted((a, b) => placeOf(a) - placeOf(b))) {
    const { expected, observed } = pair;
    const lines = runsOf(expected?.lines ?? [], observed?.lines ?? [], differ).flat();
    const kind = kindOf(pair);
    const isEqual = kind === "changed" && lines.length === 0;
    counts[isEqual ? "equal" : kind]++;
    if (!isEqual) differences.push({ kind, section: (expected ?? observed)?.title || undefined, lines });
  }
  return { unit: "section", counts, differences };
}

function byLine(expected: Line[], observed: Line[], differ: Differ): Outcome {
  const counts = { equal: 0, changed: 0, missing: 0, extra: 0 };
  const runs = runsOf(expected, observed, differ);
  for (const pair of runs.flat()) counts[kindOf(pair)]++;
  counts.equal = expected.length - counts.changed - counts.missing;
  return { unit: "line", counts, differences: runs.map((lines) => ({ kind: kindOf(lines[0] ?? {}), lines })) };
}

function runsOf(expected: Line[], observed: Line[], differ: Differ): Difference["lines"][] {
  const textsOf = (lines: Line[]): string[] => lines.map(({ compared }) => compared);
  return differ
    .hunks(textsOf(expected), textsOf(observed))
    .map(([x, xEnd, y, yEnd]) => sideBySide(expected.slice(x, xEnd), observed.slice(y, yEnd)))
    .map((run) => run.filter((pair) => pair.expected?.compared !== pair.observed?.compared))
    .filter((run) => run.length > 0);
}

export function kindOf({ expected, observed }: { expected?: object; observed?: object }): Difference["kind"] {
  if (expected && observed) return "changed";
  return expected ? "missing" : "extra";
}

function isReordered(pairs: Pair[]): boolean {
  const lines = pairs.map(({ expected, observed }) => [expected?.line ?? 0, observed?.line ?? 0] as const);
  return lines.sort(([a], [b]) => a - b).some(([, line], index) => line < (lines[index - 1]?.[1] ?? 0));
}

function idleWarnings({ breaks, exclusions, masks }: ReportCheck, used: Set<object>): string[] {
  const rules = {
    break: breaks,
    exclusion: [...exclusions, ...breaks.flatMap((rule) => rule.exclusions)],
    mask: masks,
  };
  return Object.entries(rules).flatMap(([noun, all]) =>
    all
      .filter((rule) => !used.has(rule))
      .map(
        ({ place }) => `The ${noun} at ${place.line}:${place.column} of the scenario matches nothing in either report`,
      ),
  );
}
