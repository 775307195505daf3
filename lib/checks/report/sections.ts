import { BreakFinder, type Hit } from "./breaks.ts";
import { find } from "./columns.ts";
import { excluded, exclusionsWithin, type Line, titleOf } from "./lines.ts";
import type { Break, Exclusion, ReportCheck } from "./model.ts";
import type { Page, PrintedLine } from "./pages.ts";

export interface Section {
  /** Its breaks and their values. Empty for the text before the first break. */
  key: string;
  /** Sections are paired within a group: those of one key, or the format sections that one section holds. */
  group: string;
  isKeyed: boolean;
  title: string;
  /** Of its break. */
  line: number;
  lines: Line[];
  /** Where a new page repeated the key, with the lines that were dropped as its repetition. */
  joints: { at: number; dropped: Line[] }[];
}

interface Open extends Hit {
  level: number;
  title: string;
  /** Its break's line, and the previous lines that came with it. */
  head: Line[];
}

const CONTINUED = /[-([]?\s?\b(continued|cont['’]?d|cont|suite)\b\.?[)\]]?/i;
const plain = ({ compared }: Line): string => compared.replace(/ +/g, " ").trim();

/** `levelOf` is undefined for a break that starts no section of its own. */
export function sectionsOf(
  pages: Page[],
  check: ReportCheck,
  levelOf: (rule: Break) => number | undefined,
  used: Set<object>,
): Section[] {
  const cutter = new Cutter(check, levelOf, used);
  for (const page of pages) cutter.addPage(page);
  return cutter.sections.map(withoutExcluded).filter(({ key, lines }) => key || lines.length > 0);
}

/** Excluded lines stay until here, since previouslines counts them. */
function withoutExcluded(section: Section): Section {
  const kept = (lines: Line[]): Line[] => lines.filter(({ compared }) => compared);
  let [from, at] = [0, 0];
  const joints = section.joints.map((joint) => {
    at += kept(section.lines.slice(from, joint.at)).length;
    from = joint.at;
    return { at, dropped: kept(joint.dropped) };
  });
  return { ...section, lines: kept(section.lines), joints };
}

class Cutter {
  readonly sections: Section[];
  readonly #check: ReportCheck;
  readonly #levelOf: (rule: Break) => number | undefined;
  readonly #used: Set<object>;
  readonly #finder: BreakFinder;
  #section: Section = { key: "", group: "", isKeyed: false, title: "", line: 0, lines: [], joints: [] };
  #path: Open[] = [];
  #exclusions: Exclusion[];
  /** How many of the section's lines lie up to its last break, and so cannot go to the next as previous lines. */
  #settled = 0;
  /** How many compared lines the page has had. */
  #onPage = 0;
  #heading: string | undefined;

  constructor(check: ReportCheck, levelOf: (rule: Break) => number | undefined, used: Set<object>) {
    this.sections = [this.#section];
    this.#check = check;
    this.#levelOf = levelOf;
    this.#used = used;
    this.#finder = new BreakFinder(check.breaks, used);
    this.#exclusions = check.exclusions;
  }

  addPage(page: Page): void {
    this.#onPage = 0;
    for (const [index, printed] of page.entries()) {
      const line = this.#excluded(printed);
      const { hits, isHeading } = this.#finder.read(printed, line.compared === "");
      const starts = hits.filter(({ rule }) => this.#levelOf(rule) !== undefined);
      const parts = hits.filter((hit) => !starts.includes(hit)).map(({ rule }) => rule);
      const firstNew = starts.findIndex((hit) => !this.#openAs(hit));
      const last = starts.at(-1);
      if (firstNew >= 0) this.#start(starts.slice(firstNew), printed, parts);
      else if (last) this.#repeat(last, line, page[index + 1]);
      else if (parts.length > 0) this.#enter(parts, this.#takePrevious(parts, printed), printed);
      else if (!isHeading || this.#onPage > 0 || line.compared !== this.#heading) this.#add(line);
      if (isHeading) this.#heading = line.compared;
    }
  }

  #openAs({ rule, value }: Hit): Open | undefined {
    return this.#path.find((open) => open.rule === rule && open.value === value);
  }

  #start(hits: Hit[], printed: PrintedLine, parts: Break[] = []): void {
    const previous = this.#takePrevious(
      hits.map(({ rule }) => rule),
      printed,
    );
    const head: Line[] = [];
    for (const hit of hits) {
      const level = this.#levelOf(hit.rule) as number;
      const title = titleOf(this.#check, hit, printed);
      this.#path = [...this.#path.filter((outer) => outer.level < level), { ...hit, level, title, head }];
    }
    const keys = this.#path.map(({ rule, value }) => `${this.#check.breaks.indexOf(rule)} ${value}`);
    const isKeyed = hits.at(-1)?.rule.kind !== "format";
    const group = (isKeyed ? keys : [...keys.slice(0, -1), "formats"]).join("\n");
    const title = this.#path.map((open) => open.title).join(", ");
    this.#section = { key: keys.join("\n"), group, isKeyed, title, line: printed.line, lines: [], joints: [] };
    this.sections.push(this.#section);
    this.#enter(parts, previous, printed);
    head.push(...this.#section.lines);
  }

  /** The same key again starts another section, unless a page only carries on with it. */
  #repeat(hit: Hit, line: Line, next: PrintedLine | undefined): void {
    const { rule } = hit;
    if (line.isMargin || rule.kind === "column") this.#add(line);
    else if (rule.kind === "format" || this.#onPage > rule.previousLines || !this.#carriesOn(hit, line, next))
      this.#start([hit], line);
  }

  /** Drops what the top of a page repeats of the section's head, if it does carry the section on. */
  #carriesOn(hit: Hit, line: Line, next: PrintedLine | undefined): boolean {
    const { head, level } = this.#openAs(hit) as Open;
    const repeats = (each: Line): boolean =>
      head.some((first) => [plain(each), plain(each).replace(CONTINUED, "").trim()].includes(plain(first)));
    const { lines, joints } = this.#section;
    const lead = lines.slice(Math.max(this.#settled, lines.length - this.#onPage));
    const endsAtOnce = (outer: Break): boolean =>
      outer.kind === "line" && (outer.level as number) <= level && find(outer, next as PrintedLine) >= 0;
    // With nothing after it to carry on with, the line is a record of its own, which may be a duplicate.
    const isAlone = !next || next.isMargin || this.#check.breaks.some(endsAtOnce);
    const saysSo = CONTINUED.test(line.compared) && !head.some(({ compared }) => CONTINUED.test(compared));
    if ((isAlone && !saysSo) || !lead.every(repeats)) return false;

    lines.length -= lead.length;
    const isDropped = repeats(line);
    if (!saysSo && hit.rule === this.#path.at(-1)?.rule)
      joints.push({ at: lines.length, dropped: isDropped ? [...lead, line] : lead });
    if (!isDropped) lines.push(line);
    this.#onPage = 0;
    this.#settled = lines.length;
    return true;
  }

  /** The lines above a break in a header are the header's. */
  #takePrevious(rules: Break[], printed: PrintedLine): Line[] {
    const count = printed.isMargin ? 0 : Math.max(...rules.map(({ previousLines }) => previousLines));
    const { lines } = this.#section;
    return lines.splice(Math.max(this.#settled, lines.length - count));
  }

  /** From these lines on, the exclusions are those of the open breaks. */
  #enter(parts: Break[], previous: Line[], printed: PrintedLine): void {
    this.#exclusions = exclusionsWithin(this.#check, [...this.#path.map(({ rule }) => rule), ...parts]);
    this.#section.lines.push(...previous.map((line) => this.#excluded(line)));
    this.#add(this.#excluded(printed));
    this.#settled = this.#section.lines.length;
  }

  #add(line: Line): void {
    if (!line.isMargin) this.#section.lines.push(line);
    if (line.compared) this.#onPage++;
  }

  #excluded(line: PrintedLine): Line {
    return excluded(line, this.#exclusions, this.#used);
  }
}
