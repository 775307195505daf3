/** How a variable's value is written at one place in a query. Undefined where no way is safe. */
export type Quoting = ((value: string) => string) | undefined;

const VARIABLE = String.raw`\$?\$\{[^{}]*\}`;
const SQL_PART = new RegExp(
  [
    String.raw`(?<comment>--[^\n]*|/\*.*?(?:\*/|$))`,
    // Dialects disagree on where these end: E'...', Q'...', $$...$$ and [...].
    String.raw`(?<unsafe>\bE'(?:[^'\\]|\\.|'')*'?|\bN?Q'(?:\[.*?(?:\]'|$)|[^']*'?)|(?<tag>\$\w*\$)(?!\{).*?(?:\k<tag>|$)|\[[^\]]*\]?)`,
    "(?<quoted>'[^']*'?|\"[^\"]*\"?|`[^`]*`?)",
    VARIABLE,
  ].join("|"),
  "gis",
);

/** Passes each part of a query that may hold variables to `expand`, with the quoting that keeps a value a value. */
export function expandInSql(query: string, expand: (part: string, quoting: Quoting) => string): string {
  let inDoubt = false;
  return query.replace(SQL_PART, (part: string, comment, unsafe, _tag, quoted, index: number) => {
    inDoubt ||= endsInDoubt(part);
    if (comment) return part;
    if (inDoubt) return expand(part, undefined);
    if (quoted) return expand(part, (value) => doubled(value, part.charAt(0)));
    const joinedToName = /[\w'$]/.test(query.charAt(index - 1)) || /[\w'$]/.test(query.charAt(index + part.length));
    return expand(part, unsafe || joinedToName ? undefined : literal);
  });
}

/** Whether dialects disagree on where a part ends, and so on whether what follows it is within quotes. */
function endsInDoubt(part: string): boolean {
  if (part.startsWith("/*")) return part.includes("/*", 2);
  if (/^N?Q'[^[]/i.test(part)) return true;
  return /^([[`]|\$\w*\$|E'|N?Q')/i.test(part) && /['"]|--|\/\*/.test(part.replace(/'[^']*'|"[^"]*"/g, ""));
}

export function endsInLineComment(query: string): boolean {
  const last = [...query.matchAll(SQL_PART)].at(-1)?.[0] ?? "";
  return last.startsWith("--") && query.endsWith(last);
}

/** SQLite holds any text greater than any number, so count(*) > '5' would never be true. */
function literal(value: string): string {
  const isNumber = /^-?[\d.]+$/.test(value) && String(Number(value)) === value;
  if (!isNumber) return `'${doubled(value, "'")}'`;
  return value.startsWith("-") ? `(${value})` : value;
}

const doubled = (value: string, quote: string): string => value.replaceAll(quote, quote + quote);
