import type { ComponentChild, VNode } from "preact";
import { errorColumn, severityOf } from "../../lib/reports/html-severity.ts";
import type { TextFile } from "../data/source.ts";
import { formatBytes } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Notice } from "../parts/notice.tsx";
import { Icon } from "../parts/status.tsx";
import { MAX_BYTES, MAX_LINES } from "./decode.ts";

const MAX_SHOWN_LENGTH = 2000;

/** A line of the file, or, without a number, a gap in it. */
export interface Row {
  number?: number;
  text: string;
}

export function rowsOf({ lines, gaps = [] }: TextFile): Row[] {
  const skips = new Map(gaps.map((gap) => [gap.before, gap.lines]));
  const rows: Row[] = [];
  for (let index = 0, number = 1; index <= lines.length; index++) {
    const [skipped, text] = [skips.get(index), lines[index]];
    if (skipped) rows.push({ text: words.gap(skipped) });
    number += skipped ?? 0;
    if (text !== undefined) rows.push({ number: number++, text });
  }
  return rows;
}

export function firstErrorIn(rows: Row[]): number {
  return rows.findIndex(({ text }) => severityOf(text) === "error");
}

interface Props {
  row: Row;
  isLog?: boolean;
  isCurrent?: boolean;
  /** With one group, around the whole of it. */
  sought?: RegExp;
}

export function Line({ row: { number, text }, isLog, isCurrent, sought }: Props): VNode {
  const severity = isLog ? severityOf(text) : undefined;
  const shown = shortened(text, sought);
  const mark = (piece: string, index: number): ComponentChild => (index % 2 ? <mark key={index}>{piece}</mark> : piece);
  return (
    <div class={`line ${number ? (severity ?? "") : "gap"}`} aria-current={isCurrent || undefined}>
      <span class="number">
        {severity && <Icon tone={severity === "error" ? "failed" : severity} />}
        {number}
      </span>
      <span>{sought ? shown.split(sought).map(mark) : shown}</span>
    </div>
  );
}

/** Around what is sought, or else around its error. */
function shortened(text: string, sought?: RegExp): string {
  if (text.length <= MAX_SHOWN_LENGTH) return text;
  const found = sought ? text.search(sought) : -1;
  const column = found < 0 ? errorColumn(text) : found;
  const start = column < MAX_SHOWN_LENGTH / 2 ? 0 : column - 40;
  return `${start ? "…" : ""}${text.slice(start, start + MAX_SHOWN_LENGTH)}… (${words.characters(text.length)})`;
}

export function Omissions({ file: { omittedBytes, isCapped, unread } }: { file: TextFile }): VNode {
  return (
    <>
      {!!omittedBytes && <Notice tone="warning">{words.omitted(formatBytes(omittedBytes))}</Notice>}
      {isCapped && <Notice tone="warning">{words.capped(formatBytes(MAX_BYTES), MAX_LINES)}</Notice>}
      {unread && (
        <Notice tone="warning">
          {words.unread} ({unread})
        </Notice>
      )}
    </>
  );
}
