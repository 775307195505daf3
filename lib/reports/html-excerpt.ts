import type { Gap } from "../api/types.ts";
import { messageOf } from "../errors.ts";
import { errorColumn, severityOf, withoutColours } from "./html-severity.ts";

const MAX_LINE_LENGTH = 10_000;
/** Of the first error, however little room is left. */
const MIN_ERROR_LENGTH = 500;
const LINES_BEFORE_ERROR = 20;

export interface Excerpt {
  text: string;
  omittedBytes: number;
  gaps: Gap[];
  unread?: string;
}

interface Line {
  index: number;
  text: string;
  bytes: number;
}

/** About `room` bytes of a text of any size: its start, its first error with what surrounds it, and its end. */
export async function excerptOf(batches: AsyncIterable<string[]>, room: number): Promise<Excerpt> {
  const limit = Math.min(MAX_LINE_LENGTH, Math.max(MIN_ERROR_LENGTH, room >> 3));
  const head: Line[] = [];
  const aroundError: Line[] = [];
  let tail: Line[] = [];
  let [count, total, tailBytes, errorRoom] = [0, 0, 0, 0];
  let sawError = false;
  let unread: string | undefined;
  try {
    for await (const batch of batches) {
      for (const whole of batch.map(withoutColours)) {
        const isFirstError: boolean = !sawError && severityOf(whole) === "error";
        const text = shortened(whole, limit, isFirstError ? errorColumn(whole) : 0);
        const line = { index: count++, text, bytes: Buffer.byteLength(text) + 1 };
        total += text === whole ? line.bytes : Buffer.byteLength(whole) + 1;
        errorRoom -= line.bytes;
        if (isFirstError) {
          sawError = true;
          aroundError.push(...lastOf(tail.slice(-LINES_BEFORE_ERROR), room / 8), line);
          errorRoom = room / 4 - bytesOf(aroundError);
        } else if (total <= room / 4) head.push(line);
        else if (errorRoom >= 0) aroundError.push(line);
        tail.push(line);
        tailBytes += line.bytes;
        if (tailBytes > 2 * room) {
          tail = lastOf(tail, room);
          tailBytes = bytesOf(tail);
        }
      }
    }
  } catch (error) {
    unread = messageOf(error);
  }
  const end = lastOf(tail, total <= room ? room : room - bytesOf(head) - bytesOf(aroundError));
  const kept = [...new Set([...head, ...aroundError, ...end])].sort((one, other) => one.index - other.index);
  const text = kept.map((line) => `${line.text}\n`).join("");
  return { text, omittedBytes: total - bytesOf(kept), gaps: gapsOf(kept, count), unread };
}

function shortened(line: string, limit: number, column: number): string {
  // The marks of a cut must not make a line longer.
  if (line.length <= limit + 8) return line;
  const start = Math.max(0, Math.min(column - limit / 2, line.length - limit));
  return `${start > 0 ? "…" : ""}${line.slice(start, start + limit)}${start + limit < line.length ? "…" : ""}`;
}

function bytesOf(lines: Line[]): number {
  return lines.reduce((sum, { bytes }) => sum + bytes, 0);
}

function lastOf(lines: Line[], room: number): Line[] {
  let left = room;
  const firstLeftOut = lines.findLastIndex(({ bytes }) => {
    left -= bytes;
    return left < 0;
  });
  return lines.slice(firstLeftOut + 1);
}

function gapsOf(kept: Line[], count: number): Gap[] {
  const indexes = [...kept.map(({ index }) => index), count];
  return indexes.flatMap((index, before) => {
    const lines = index - (indexes[before - 1] ?? -1) - 1;
    return lines > 0 ? [{ before, lines }] : [];
  });
}
