/** What people write who know other tools, and no spelling distance would find. */
const SYNONYMS = new Map(
  Object.entries({
    eq: ["=", "==", "equal", "equals"],
    noeq: ["!=", "<>", "ne", "neq"],
    gt: [">"],
    lt: ["<"],
    gtoe: [">=", "ge", "gte"],
    ltoe: ["<=", "le", "lte"],
    match: ["regex", "regexp", "matches", "contains", "like"],
    "in range": ["between", "range"],
    "in list": ["in", "list"],
    expectedvalue: ["expected", "value"],
    dataset: ["path", "file"],
    dbrequest: ["query", "sql"],
    failure: ["fail", "failed"],
    logfile: ["log"],
    rtest: ["test"],
  }).flatMap(([name, synonyms]) => synonyms.map((synonym) => [synonym, name])),
);

export function nearest(written: string, known: readonly string[]): string | undefined {
  const word = written.toLowerCase();
  const synonym = SYNONYMS.get(word);
  if (synonym && known.includes(synonym)) return synonym;
  let best: string | undefined;
  let bound = Math.min(3, Math.max(1, Math.floor(word.length / 3))) + 1;
  for (const name of known) {
    if (Math.abs(name.length - word.length) >= bound) continue;
    const edits = editsBetween(word, name.toLowerCase(), bound);
    if (edits < bound) [best, bound] = [name, edits];
  }
  return best;
}

/** The nearest known name, or else all of them. */
export function suggestName(written: string, known: readonly string[]): string | undefined {
  const name = nearest(written, known);
  if (name) return `Did you mean "${name}"?`;
  return known.length ? `Use one of: ${known.join(", ")}.` : undefined;
}

/** Insertions, deletions, replacements and swaps of neighbours, counted no further than `bound`. */
function editsBetween(a: string, b: string, bound: number): number {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  if (same === a.length || same === b.length) return Math.abs(a.length - b.length);
  if (bound <= 1) return 1;
  const after = (inA: number, inB: number): number => editsBetween(a.slice(same + inA), b.slice(same + inB), bound - 1);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same];
  return 1 + Math.min(after(1, 1), after(1, 0), after(0, 1), swapped ? after(2, 2) : bound);
}
