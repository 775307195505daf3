import { linesOf } from "./clause-sql.ts";
import type { Rule } from "./model.ts";
import { allHold, type Line, type Scope } from "./scope.ts";
import { type UniqueLine, uniqueLine } from "./unique-sql.ts";

export interface RuleSql {
  when: Line[];
  requirements: (Line | UniqueLine)[];
  joins: string[];
  /** NULL where a <when> cannot be told. Such a record is examined, and is a violation. */
  selected: string;
  /** Infinity where there is no limit. */
  stopAfter: number;
}

export async function ruleSql(rule: Rule, scope: Scope): Promise<RuleSql> {
  const { table } = scope.source();
  const when = await linesOf(rule.when, table, scope);
  const selected = allHold(when);
  const requirements: RuleSql["requirements"] = [];
  for (const part of rule.requirements) {
    if (part.kind === "unique") requirements.push(await uniqueLine(part, selected, scope));
    else requirements.push(...(await linesOf([part], table, scope)));
  }
  return { when, requirements, joins: scope.joins, selected, stopAfter: rule.stopAfter || Infinity };
}

/** `selected` may be a column that holds the rule's, so that it is worked out once. */
export function violates(rule: RuleSql, selected: string = rule.selected): string {
  return `(CASE WHEN ${selected} IS NOT FALSE THEN (${selected} AND ${allHold(rule.requirements)}) IS NOT TRUE ELSE false END)`;
}
