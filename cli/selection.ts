import { InputError } from "../lib/errors.ts";
import type { Test } from "../lib/scenario/model.ts";
import { suggestName } from "../lib/scenario/nearest.ts";

export interface Selection {
  test?: string[];
  tag?: string[];
  failed?: boolean;
}

export interface Candidate {
  tests: Test[];
  /** The ids of its tests whose last verdict was not a pass. */
  failing?: Set<string>;
}

/**
 * For each scenario, the ids to run, or undefined for all. A test must meet each flag, in any one of its values.
 * A value that matches nothing is refused, since a misspelling would otherwise drop tests without a word.
 */
export function select(candidates: Candidate[], { test: ids, tag: tags, failed }: Selection): (string[] | undefined)[] {
  if (!ids && !tags && !failed) return candidates.map(() => undefined);
  const all = candidates.flatMap(({ tests }) => tests);
  requireKnown(
    "--test",
    ids,
    all.map(({ id }) => id),
  );
  requireKnown(
    "--tag",
    tags,
    all.flatMap((test) => test.tags),
  );
  const chosen = candidates.map(({ tests, failing }) =>
    tests
      .filter(
        (test) =>
          test.enabled && (ids?.includes(test.id) ?? true) && (tags?.some((tag) => test.tags.includes(tag)) ?? true),
      )
      .filter(({ id }) => !failed || failing?.has(id))
      .map(({ id }) => id),
  );
  if (chosen.flat().length > 0) return chosen;
  throw new InputError(
    failed ? "No selected test failed the last time that it ran." : "No enabled test matches the selection.",
  );
}

function requireKnown(flag: string, wanted: string[] | undefined, known: string[]): void {
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`${flag} ${unknown} matches no test. ${suggestName(unknown, [...new Set(known)]) ?? ""}`.trim());
}
