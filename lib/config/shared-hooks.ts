import { HOOK } from "../scenario/grammar.ts";
import { any } from "../scenario/grammar-parts.ts";
import { buildHooks, MAX_HOOKS } from "../scenario/hooks.ts";
import type { Diagnostic, Hook, Place, Scenario } from "../scenario/model.ts";
import { suggestName } from "../scenario/nearest.ts";
import type { ParsedScenario } from "../scenario/parse.ts";
import { Abandoned, Problems } from "../scenario/problems.ts";
import { checkStructure } from "../scenario/structure.ts";
import { Values } from "../scenario/values.ts";
import { Variables } from "../scenario/variables.ts";
import { JsonReading, type Written } from "./rule-text.ts";

type Hooks = Record<string, Written>;

interface Configuration {
  hooks?: Hooks;
  projects?: Record<string, { hooks?: Hooks }>;
}

interface Level {
  level: Hook["level"];
  place: string;
  written?: Hooks;
}

/** A hook of the configuration has no line in the scenario. */
const TOP: Place = { line: 1, column: 1, sourceLine: "" };

function levelsOf({ hooks, projects = {} }: Configuration, isWanted: (project: string) => boolean): Level[] {
  const ofProjects = Object.entries(projects)
    .filter(([name]) => isWanted(name))
    .map(([name, own]): Level => ({ level: "project", place: `projects.${name}.hooks`, written: own.hooks }));
  return [{ level: "global" as const, place: "hooks", written: hooks }, ...ofProjects].filter(({ written }) => written);
}

export function sharedHookFaults(config: Configuration): string[] {
  return levelsOf(config, () => true).flatMap((level) => readHooks(level, ["test"]).faults);
}

/** Puts the configuration's hooks before the scenario's own, and switches off those that it opts out of. */
export function withSharedHooks(parsed: ParsedScenario, file: string, config: Configuration): ParsedScenario {
  const { scenario } = parsed;
  if (!scenario) return parsed;
  const errors: Diagnostic[] = [];
  const refuse = (place: Place, message: string, suggestion?: string): void =>
    void errors.push({ severity: "error", file, ...place, message, suggestion });
  const testIds = scenario.tests.map(({ id }) => id);
  const levels = levelsOf(config, (name) => name.toLowerCase() === scenario.project?.toLowerCase()).map((level) =>
    readHooks(level, testIds, parsed.variables?.() ?? {}),
  );
  for (const fault of levels.flatMap(({ faults }) => faults)) refuse(TOP, `assay.config.json: ${fault}`);

  const ofRun = [...levels.flatMap((level) => level.ofRun), ...(scenario.hooks ?? [])];
  const ofTests = scenario.tests.map(({ hooks = [] }, index) => [
    ...levels.flatMap((level) => level.ofTests[index] ?? []),
    ...hooks,
  ]);
  if (ofTests.some((hooks) => hooks.length + ofRun.length > MAX_HOOKS)) {
    refuse(TOP, `The scenario has more than ${MAX_HOOKS} hooks, with those of the configuration`);
  }
  const requireKnown = (ids: string[] = [], hooks: Hook[], place: Place, whose: string): void => {
    const known = [...new Set(hooks.flatMap(({ id }) => id ?? []))];
    for (const id of ids.filter((each) => !known.includes(each))) {
      refuse(place, `No hook of ${whose} has the id "${id}"`, suggestName(id, known));
    }
  };
  requireKnown(scenario.withoutHooks, [...ofRun, ...ofTests.flat()], TOP, "this scenario");
  const tests = scenario.tests.map((test, index) => {
    const hooks = ofTests[index] ?? [];
    requireKnown(test.withoutHooks, hooks, test.place, "this test");
    return { ...test, hooks: without(without(hooks, scenario.withoutHooks, "scenario"), test.withoutHooks, "test") };
  });
  const hooked: Scenario = { ...scenario, tests, hooks: without(ofRun, scenario.withoutHooks, "scenario") };
  return {
    ...parsed,
    scenario: errors.length > 0 ? undefined : hooked,
    diagnostics: [...parsed.diagnostics, ...errors],
  };
}

function without(hooks: Hook[] | undefined, ids: string[] | undefined, who: string): Hook[] | undefined {
  if (!hooks?.length) return undefined;
  return hooks.map((hook) => (ids?.includes(hook.id ?? "") ? { ...hook, off: `The ${who} opts out of it` } : hook));
}

/** By the grammar and the code that read a scenario's hooks. Until a scenario gives `variables`, any name may be one. */
function readHooks(
  { level, place, written = {} }: Level,
  testIds: string[],
  variables?: Record<string, string>,
): { ofRun: Hook[]; ofTests: Hook[][]; faults: string[] } {
  const reading = new JsonReading({ takesVariables: true });
  const children = Object.entries(written).map(([id, body]) => {
    if ("id" in body) reading.faults.push(`${place}.${id}.id: a shared hook has no id. Its key is its id`);
    return reading.element("hook", { ...body, id }, `${place}.${id}`, 0, HOOK);
  });
  const found = { ofRun: [] as Hook[], ofTests: [] as Hook[][], faults: reading.faults };
  if (found.faults.length > 0) return found;

  const problems = new Problems("", "\n".repeat(reading.places.length));
  try {
    const document = { name: "scenario", offset: 0, attributes: [], children, text: "" };
    const root = checkStructure(document, { children: { hook: any(HOOK) } }, problems);
    const values = new Values(new Variables(root, { variables }, problems), problems);
    const build = (testId?: string): Hook[] =>
      values.variables
        .within({ hasRun: true, testId }, () =>
          buildHooks(root.children, level, values, testId === undefined ? undefined : { exceptions: [] }),
        )
        .map((hook) => ({ ...hook, place: TOP }));
    values.variables.within({ hasRun: true, testId: "test" }, () => values.checkAll(root));
    Object.assign(found, { ofRun: build(), ofTests: testIds.map(build) });
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
  const faults = problems.diagnostics.flatMap(({ severity, line, message, suggestion = "" }) => {
    const unknown = variables && /^(.*), so it stays as written$/.exec(message)?.[1];
    return severity === "error" || unknown
      ? `${reading.places[line - 1]}: ${unknown ?? message}. ${suggestion}`.trim()
      : [];
  });
  return { ...found, faults: [...new Set(faults)] };
}
