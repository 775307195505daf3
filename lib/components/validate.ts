import type { Connections } from "../config/connections.ts";
import type { ScenarioFiles } from "../datasets/cobol/load-copybooks.ts";
import type { Diagnostic, Test } from "../scenario/model.ts";
import { assemble, type CallFields, type Earlier, fieldsOf } from "./assemble.ts";
import { namesIgnored } from "./baseline.ts";
import { callsIn, originOf } from "./calls.ts";
import { NotAtHand, noting, type Problem, problemOf } from "./fault.ts";
import { loadInterface } from "./interface.ts";
import { slotAsserted } from "./judge-assertion.ts";
import type { ComponentProgram } from "./model.ts";
import { diagnosticsOf } from "./named.ts";

export function assertionProblems({ assertions }: ComponentProgram, fields: CallFields): Problem[] {
  const problems: Problem[] = [];
  for (const each of assertions) {
    noting(problems, each.place, () => ("baseline" in each ? namesIgnored(each, fields) : slotAsserted(each, fields)));
  }
  return problems;
}

/** Holds every call against its interface. A source that is not at hand only warns, since a process may make it. */
export async function componentDiagnostics(
  tests: Test[],
  file: string,
  files: ScenarioFiles,
  connections?: Connections,
): Promise<Diagnostic[]> {
  const [errors, warnings]: [Problem[], Problem[]] = [[], []];
  const known = new Map<ComponentProgram, CallFields>();
  for (const placed of callsIn(tests).filter(({ test }) => tests[test]?.enabled)) {
    const { component } = placed;
    const earlier: Earlier = {
      output: (from) => void known.get(originOf(from, tests, placed).component)?.own.find(from.field),
      stubCalls: () => 0,
    };
    try {
      const described = await loadInterface(component, files, connections);
      const fields = fieldsOf(component, described);
      known.set(component, fields);
      errors.push(...assemble(component, described, earlier).problems, ...assertionProblems(component, fields));
    } catch (error) {
      const problem = problemOf(error, component.place);
      if (error instanceof NotAtHand) warnings.push({ ...problem, suggestion: "Its fields were not checked." });
      else errors.push(problem);
    }
  }
  // A test's stubs are checked with each of its calls.
  const distinct = [...new Map(errors.map((problem) => [JSON.stringify(problem), problem])).values()];
  const all = [...diagnosticsOf(distinct, "error", file), ...diagnosticsOf(warnings, "warning", file)];
  return all.sort((a, b) => a.line - b.line || a.column - b.column);
}
