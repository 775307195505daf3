const FME_LEVEL = /^(?:[\d\s:.,+TZ-]*\|){0,3}(INFORM|STATS|WARN|ERROR|FATAL) *\|/;
const ERROR = /\b(?:error|erreur|fatal|severe|exception|traceback|panic|abend|failed)\b|[a-z](?:error|exception):/i;
const WARNING = /\b(?:warn|warning|avertissement)\b/i;
const NONE =
  /\b(?:0|no|without|aucune|sans) (?:error|erreur|warning|failed)|\b(?:error|warning|failed)\s*[:=]\s*0\s*(?:[,;)]|$)/gi;

/** How a line of a log is marked. It guides the eye, and never decides a verdict. */
export function severityOf(line: string): "error" | "warning" | undefined {
  if (!ERROR.test(line) && !WARNING.test(line)) return undefined;
  const level = FME_LEVEL.exec(line)?.[1];
  if (level === "INFORM" || level === "STATS") return undefined;
  if (level) return level === "WARN" ? "warning" : "error";
  const claims = line.replace(NONE, "");
  if (ERROR.test(claims)) return "error";
  return WARNING.test(claims) ? "warning" : undefined;
}

/** Where in a line its error is named. */
export function errorColumn(line: string): number {
  return Math.max(0, line.search(ERROR));
}

export function withoutColours(line: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's escape sequences begin with one
  return line.includes("\x1b") ? line.replace(/\x1b\[[\d;?]*[A-Za-z]/g, "") : line;
}
