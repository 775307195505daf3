import type { Rule, RuleReference, RulesCheck, SharedLevel } from "../checks/rules/model.ts";
import { lookupsOf } from "../checks/rules/parts.ts";
import { sourcesOf } from "../scenario/check-sources.ts";
import type { Check, Diagnostic, Place, Scenario, Source, Test } from "../scenario/model.ts";
import { suggestName } from "../scenario/nearest.ts";
import type { ParsedScenario } from "../scenario/parse.ts";
import { type AppliesTo, appliesToSource, identityOf } from "./applies-to.ts";
import { readSharedRule } from "./rule-text.ts";
import type { Config } from "./schema.ts";

interface Sharing {
  rules: Map<string, { rule: Rule; appliesTo?: AppliesTo }>;
  sources: Map<string, Source>;
  refuse(place: Place, message: string, suggestion?: string): void;
}

/** Fills in each <rule ref>, and adds the rules that apply to a test's sources by themselves. */
export function withSharedRules(parsed: ParsedScenario, file: string, config: Partial<Config>): ParsedScenario {
  const { scenario } = parsed;
  if (!scenario) return parsed;
  const errors: Diagnostic[] = [];
  const rules = rulesFor(scenario, config);
  const refuse: Sharing["refuse"] = (place, message, suggestion) =>
    errors.push({ severity: "error", file, ...place, message, suggestion });
  const tests = scenario.tests.map(({ sources = {}, ...test }) => ({
    ...test,
    checks: checksOf(test, { rules, refuse, sources: new Map(Object.entries(sources)) }),
  }));
  const diagnostics = [...parsed.diagnostics, ...errors];
  return { ...parsed, scenario: errors.length > 0 ? undefined : { ...scenario, tests }, diagnostics };
}

function rulesFor({ project }: Scenario, { rules, projects = {} }: Partial<Config>): Sharing["rules"] {
  const found: Sharing["rules"] = new Map();
  const add = (written: Config["rules"], shared: SharedLevel): void => {
    for (const [id, body] of Object.entries(written ?? {})) {
      found.set(id, { rule: { ...(readSharedRule(id, body).rule as Rule), shared }, appliesTo: body.appliesTo });
    }
  };
  add(rules, "global");
  for (const [name, own] of Object.entries(projects)) {
    if (name.toLowerCase() === project?.toLowerCase()) add(own.rules, "project");
  }
  return found;
}

function refuseUnknown(id: string, place: Place, { rules, refuse }: Sharing): void {
  const suggestion = suggestName(id, [...rules.keys()]) ?? 'Add it under "rules" in assay.config.json.';
  refuse(place, `No shared rule has the id "${id}"`, suggestion);
}

function checksOf(test: Test, sharing: Sharing): Check[] {
  for (const id of test.withoutRules ?? []) if (!sharing.rules.has(id)) refuseUnknown(id, test.place, sharing);
  const inheritedMask = test.checks.flatMap((check) => ("mask" in check ? (check.mask ?? []) : []));
  const checks = test.checks.map(
    (check): Check =>
      check.kind === "rules" ? { ...check, rules: check.rules.flatMap((rule) => resolved(rule, sharing)) } : check,
  );
  for (const [identity, source] of new Map(checks.flatMap(sourcesOf).map((each) => [identityOf(each), each]))) {
    const own = checks
      .filter((check) => check.kind === "rules")
      .filter((check) => identityOf(check.source) === identity);
    const named = own.flatMap(({ rules }) => rules.filter((rule) => rule.kind === "rule" && rule.shared));
    const added = rulesApplyingTo(source, test, sharing).filter(({ id }) => !named.some((rule) => rule.id === id));
    if (added.length === 0) continue;
    const check = own[0] ?? checkOfItsOwn(source);
    if (!own[0]) checks.push(check);
    Object.assign(check, { rules: [...check.rules, ...added], inheritedMask });
  }
  return checks.map((check) => (check.kind === "rules" ? withLinkedSources(check, sharing) : check));
}

function resolved(written: Rule | RuleReference, sharing: Sharing): Rule[] {
  if (written.kind === "rule") return [written];
  const { id, place, label, stopAfter, allowEmpty, mask } = written;
  const rule = sharing.rules.get(id)?.rule;
  if (!rule) {
    refuseUnknown(id, place, sharing);
    return [];
  }
  for (const { source } of lookupsOf(rule)) {
    if (source === undefined || sharing.sources.has(source)) continue;
    const message = `The shared rule "${id}" links to "${source}", which is not a source of records in this scenario`;
    sharing.refuse(place, message, "Name it in the <sourceCollection>, as a whole datafile or database source.");
  }
  return [
    {
      ...rule,
      label: label ?? rule.label,
      stopAfter: stopAfter ?? rule.stopAfter,
      allowEmpty: allowEmpty ?? rule.allowEmpty,
      mask: [...rule.mask, ...mask],
    },
  ];
}

function rulesApplyingTo(source: Source, test: Test, { rules }: Sharing): Rule[] {
  return [...rules.values()].flatMap(({ rule, appliesTo }) => {
    if (!appliesTo || !appliesToSource(appliesTo, source)) return [];
    const skipped = test.withoutRules?.includes(rule.id) ? `The test opts out of the rule ${rule.id}` : undefined;
    // A collection's allowempty speaks for the rules that are written in it.
    return { ...rule, allowEmpty: rule.allowEmpty ?? false, ifFieldsExist: appliesTo.hasFields, skipped };
  });
}

/** The check that named the source has judged its age. */
function checkOfItsOwn(source: Source): RulesCheck {
  const { place } = source;
  const nothing = { others: [], otherIds: [], rules: [], mask: [] };
  return { kind: "rules", label: "Shared rules", place, source: { ...source, fresh: false }, ...nothing };
}

function withLinkedSources(check: RulesCheck, { sources }: Sharing): RulesCheck {
  const lookups = check.rules.flatMap((rule) => (rule.kind === "rule" && !rule.skipped ? lookupsOf(rule) : []));
  const added = [...sources].filter(
    ([id]) => !check.otherIds.includes(id) && lookups.some(({ source }) => source === id),
  );
  return {
    ...check,
    otherIds: [...check.otherIds, ...added.map(([id]) => id)],
    others: [...check.others, ...added.map(([, source]) => source)],
  };
}
