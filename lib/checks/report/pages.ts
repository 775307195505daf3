import { InputError } from "../../errors.ts";
import { trimmed, withoutTabs } from "./columns.ts";
import type { ReportCheck } from "./model.ts";
import type { ReportText } from "./text.ts";

/** A line that is not blank. */
export interface PrintedLine {
  /** In the file. */
  line: number;
  /** On its page, in the file's lines, from the first that is not blank. */
  row: number;
  text: string;
  /** In the header or the footer. */
  isMargin: boolean;
}

export type Page = PrintedLine[];

/** How far each ASA character moves the paper. `1` starts a page, and the other channels are taken for one line. */
const ADVANCES: Record<string, number> = { "": 1, " ": 1, "0": 2, "-": 3, "+": 0 };
const CHANNEL = /[1-9A-C]/;

export function pagesOf(report: ReportText, check: ReportCheck, warnings: Set<string>): Page[] {
  const isAsa = check.carriageControl ? check.carriageControl === "asa" : showsAsa(report, warnings);
  const pages: Page[] = [];
  let page: Page = [];
  let [position, row] = [0, 0];
  const turnPage = (): void => {
    if (page.length > 0) pages.push(page);
    [page, position, row] = [[], 0, 0];
  };
  const print = (line: number, written: string, advance: number): void => {
    position += advance;
    if (check.pageLength && position > check.pageLength) {
      const beyond = ((position - 1) % check.pageLength) + 1;
      turnPage();
      position = beyond;
    }
    const text = trimmed(withoutTabs(written));
    const under = advance === 0 && page.at(-1)?.row === row ? page.at(-1) : undefined;
    if (page.length > 0 ? advance > 0 : text) row++;
    const merged = under && overprinted(under.text, text);
    if (under && merged) under.text = merged;
    else if (text) page.push({ line, row, text, isMargin: false });
  };

  for (const [index, whole] of report.lines.entries()) {
    const control = isAsa && whole[0] !== "\f" ? whole.charAt(0) : "";
    if (!(control in ADVANCES) && !CHANNEL.test(control)) {
      throw new InputError(`${report.name}: line ${index + 1} does not start with an ASA carriage control character`);
    }
    if (control === "1") turnPage();
    for (const [number, part] of whole.slice(control.length).split("\f").entries()) {
      if (number > 0) turnPage();
      // A form feed alone on its line takes none of the page.
      if (number === 0 || part) print(index + 1, part, number > 0 ? 1 : (ADVANCES[control] ?? 1));
    }
  }
  turnPage();
  markMargins(pages, report.name, check, warnings);
  return pages;
}

/** A digit after a sign or a digit may be one number, whose first character must not be thrown away. */
function showsAsa({ name, lines }: ReportText, warnings: Set<string>): boolean {
  const fits = lines.find(Boolean)?.[0] === "1" && lines.every((line) => line[0] === "1" || line.charAt(0) in ADVANCES);
  if (!fits || !lines.some((line) => /^[ 0-]\D/.test(line))) return false;
  const isSure = lines.some((line) => line[0] === " ") && !lines.some((line) => /^[^ ][\d.,]/.test(line));
  const how = isSure ? "was read as having" : "was read as plain text, but may have";
  warnings.add(`${name} ${how} ASA carriage control. Say carriagecontrol="asa" or "none"`);
  return isSure;
}

/** Undefined where two characters clash, so that both lines are compared. */
function overprinted(under: string, over: string): string | undefined {
  const merged = [...under];
  for (const [index, character] of [...over].entries()) {
    const first = merged[index] ?? " ";
    if (first === " ") merged[index] = character;
    else if (character !== " " && character !== first) return undefined;
  }
  return merged.join("");
}

function markMargins(pages: Page[], name: string, check: ReportCheck, warnings: Set<string>): void {
  const firstAt = new Map<number, PrintedLine>();
  let unlike: [PrintedLine, PrintedLine] | undefined;
  for (const page of pages) {
    const end = (page.at(-1) as PrintedLine).row;
    for (const line of page) {
      const isHeader = line.row <= check.headerLines;
      line.isMargin = isHeader || line.row > end - check.footerLines;
      if (!line.isMargin || unlike) continue;
      const position = isHeader ? line.row : line.row - end;
      const first = firstAt.get(position) ?? line;
      firstAt.set(position, first);
      if (wordsOf(first) !== wordsOf(line)) unlike = [first, line];
    }
  }
  if (!unlike) return;
  warnings.add(
    `Lines ${unlike[0].line} and ${unlike[1].line} of ${name} are left out as a page's header or footer, but differ in more than numbers, so one may be data`,
  );
}

const wordsOf = ({ text }: PrintedLine): string => text.replace(/\P{L}/gu, "");
