import type { Hook, Process, Test } from "../scenario/model.ts";
import { programTitle } from "../scenario/programs.ts";
import type { Step } from "./plan.ts";

const MAX_NAME = 60;

/** One run of a hook. */
export interface HookTurn {
  hook: Hook;
  /** The index of the process that it is around. */
  process?: number;
}

/** In the order in which they run. A hook's result has its turn's index. */
export function turnsOf(hooks: Hook[] = [], processes: Process[] = []): HookTurn[] {
  const at = (when: Hook["when"], process?: number): HookTurn[] =>
    hooks.filter((hook) => hook.when === when).map((hook) => ({ hook, process }));
  return [
    ...at("before-all"),
    ...at("before-each"),
    ...processes.flatMap((_, process) => [...at("before-process", process), ...at("after-process", process)]),
    ...at("after-each"),
    ...at("after-all"),
  ];
}

export interface Moment {
  when: Hook["when"];
  process?: number;
  /** For after-hooks: the first step of what they follow. */
  opening?: number;
}

/** Gives the jobs of the hooks at a moment of one test, or of the run. */
export function hookPlanner(
  test: number,
  { hooks, processes = [] }: Partial<Pick<Test, "hooks" | "processes">>,
  poolOf: (process: Process, instead?: string) => string,
): (moment: Moment, pool?: string) => Step[] {
  const turns = turnsOf(hooks, processes);
  return ({ when, process, opening }, pool) =>
    turns.flatMap(({ hook, ...turn }, index): Step[] => {
      if (hook.when !== when || turn.process !== process || hook.off) return [];
      const { program, parameters, timeoutSeconds } = hook;
      const work = { deleteBefore: [], process: { program, parameters, timeoutSeconds }, deleteAfter: [], collect: [] };
      const title = `the ${when} hook ${hook.label ?? hook.id ?? programTitle(program).slice(0, MAX_NAME)}`;
      const closing = opening === undefined ? undefined : { opening, title };
      return [{ kind: "job", test, pool: poolOf(hook, pool), hook: index, work, closing }];
    });
}
