/** Text that knows where in the file each of its characters was written, through entities and variables. */
export interface Traced {
  text: string;
  origins: number[];
}

export const traced = (text: string): Traced => ({ text, origins: Array.from({ length: text.length }, (_, at) => at) });

export const part = ({ text, origins }: Traced, start: number, end?: number): Traced => ({
  text: text.slice(start, end),
  origins: origins.slice(start, end),
});

export const joined = (parts: Traced[]): Traced => ({
  text: parts.map(({ text }) => text).join(""),
  origins: parts.flatMap(({ origins }) => origins),
});

/** What the last of a match's groups to take part holds. The pattern has the d flag. */
export function captured(whole: Traced, match: RegExpExecArray): Traced {
  const [start, end] = match.indices?.findLast(Boolean) ?? [0, 0];
  return part(whole, start, end);
}

/** A plain string is placed where the match starts. Undefined keeps the match. */
export function substituted(
  whole: Traced,
  pattern: RegExp,
  by: (match: RegExpExecArray) => Traced | string | undefined,
): Traced {
  const parts: Traced[] = [];
  let done = 0;
  for (const match of whole.text.matchAll(pattern)) {
    const value = by(match);
    if (value === undefined) continue;
    const origin = whole.origins[match.index] as number;
    parts.push(
      part(whole, done, match.index),
      typeof value === "string" ? { text: value, origins: Array(value.length).fill(origin) } : value,
    );
    done = match.index + match[0].length;
  }
  return done === 0 ? whole : joined([...parts, part(whole, done)]);
}
