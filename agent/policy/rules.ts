import type { PlatformPath } from "node:path";
import { InputError } from "../../lib/errors.ts";
import { isWithin } from "../../lib/files/paths.ts";
import { suggestName } from "../../lib/scenario/nearest.ts";

export const PATH_RULES = ["programs", "read", "write", "delete"] as const;
export const RULES = [...PATH_RULES, "secrets"] as const;

export type PathRule = (typeof PATH_RULES)[number];

/** A rule that is absent sets no limit. */
export type Rules = Partial<Record<(typeof RULES)[number], string[]>>;

/** Real paths. */
export interface Places {
  home: string;
  runFolder: string;
  policyFile: string;
}

/** Undefined where it is allowed. The file and the rules' entries are real paths. */
export function whyRefused(
  paths: PlatformPath,
  rules: Rules,
  { home, runFolder, policyFile }: Places,
  rule: PathRule,
  file: string,
): string | undefined {
  const inHome = (entry: string): boolean => isWithin(paths, home, entry);
  // An entry such as C:\ must not let in what scenarios upload, or the files of other runs.
  const lists = (entries: string[] = []): boolean =>
    entries.some((entry) => isWithin(paths, entry, file) && (inHome(entry) || !inHome(file)));
  const unlisted = `the rule "${rule}" does not list it, or a folder that holds it`;

  if (rule === "programs") return rules.programs === undefined || lists(rules.programs) ? undefined : unlisted;
  if (isWithin(paths, runFolder, file)) return undefined;
  if (rule !== "read" && (inHome(file) || isWithin(paths, file, home) || isWithin(paths, file, policyFile))) {
    return `the rule "${rule}" never covers the agent's own files`;
  }
  if (rule === "write" && lists(rules.programs)) return 'the rule "write" never covers what "programs" allows to run';
  return lists(rules[rule]) || (rules[rule] === undefined && !inHome(file)) ? undefined : unlisted;
}

/** Throws an InputError for anything that may not mean what its author meant. */
export function rulesOf(paths: PlatformPath, value: unknown): Rules {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError('it must be an object, such as {"programs": []}');
  }
  for (const [rule, entries] of Object.entries(value)) {
    if (!(RULES as readonly string[]).includes(rule)) {
      throw new InputError(`there is no rule ${JSON.stringify(rule)}. ${suggestName(rule, RULES)}`);
    }
    if (!Array.isArray(entries) || entries.some((entry) => typeof entry !== "string")) {
      throw new InputError(`the rule "${rule}" must be a list of texts, in [ ]`);
    }
    for (const entry of entries) {
      const flaw = rule === "secrets" ? flawOfSecret(entry) : flawOfPath(paths, entry);
      if (flaw) throw new InputError(`in the rule "${rule}", ${flaw}`);
    }
  }
  return value;
}

/** It is not quoted, as it may be the password itself. */
function flawOfSecret(entry: string): string | undefined {
  return /^(env:\w+|ssm:\/[\w./-]+)$/.test(entry) ? undefined : "each entry must be env:NAME or ssm:/path";
}

function flawOfPath(paths: PlatformPath, entry: string): string | undefined {
  const quoted = JSON.stringify(entry);
  // JSON reads C:\temp as C:, a tab and emp.
  if (/\p{Cc}/u.test(entry)) return `${quoted} has a single backslash. Write / or \\\\`;
  const isFull = paths.sep === "/" ? entry.startsWith("/") : /^([a-z]:[/\\]|[/\\]{2}[^/\\]+[/\\][^/\\])/i.test(entry);
  if (!isFull) return `${quoted} is not a full path on this host`;
  return /[*?]/.test(entry) ? `${quoted} has a wildcard. A folder stands for all that is below it` : undefined;
}
