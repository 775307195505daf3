import type { Config } from "../config/schema.ts";
import type { Scenario, Test } from "../scenario/model.ts";

/** The scenario's tests, with the configuration's exceptions added to those of each <cl>. */
export function testsWithExceptions({ tests, project }: Scenario, configured: Config["messageExceptions"]): Test[] {
  const ofProject = Object.entries(configured?.projects ?? {}).find(([name]) => name === project)?.[1];
  const inherited = [...(configured?.global ?? []), ...(ofProject ?? [])];
  return tests.map((test) => ({
    ...test,
    processes: test.processes.map(({ program, ...process }) => ({
      ...process,
      program: program.kind === "cl" ? { ...program, exceptions: [...inherited, ...program.exceptions] } : program,
    })),
  }));
}
