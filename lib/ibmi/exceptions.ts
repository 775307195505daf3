import type { Config } from "../config/schema.ts";
import type { Process, Scenario } from "../scenario/model.ts";

/** The scenario, with the configuration's exceptions added to those of each <cl>. */
export function withExceptions(scenario: Scenario, configured: Config["messageExceptions"]): Scenario {
  const { project } = scenario;
  const ofProject = Object.entries(configured?.projects ?? {}).find(([name]) => name === project)?.[1];
  const inherited = [...(configured?.global ?? []), ...(ofProject ?? [])];
  const excepting = <P extends Process>(process: P): P => {
    const { program } = process;
    if (program.kind !== "cl") return process;
    return { ...process, program: { ...program, exceptions: [...inherited, ...program.exceptions] } };
  };
  const tests = scenario.tests.map((test) => ({
    ...test,
    processes: test.processes.map(excepting),
    hooks: test.hooks?.map(excepting),
  }));
  return { ...scenario, tests, hooks: scenario.hooks?.map(excepting) };
}
