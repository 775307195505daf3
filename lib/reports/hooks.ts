import type { HookResult, ProcessResult, TestResult } from "../run/result.ts";

export const hookName = (hook: HookResult): string => hook.label ?? hook.id ?? hook.title;

/** Hooks as reports show processes. A failure is an error where the hook is required, and otherwise a warning. */
export function shownHooks(hooks: HookResult[] = [], nameOf = englishName): ProcessResult[] {
  return hooks.map((hook) => {
    const shown = { ...hook, label: nameOf(hook) };
    if (hook.status !== "failed" && hook.status !== "error") return shown;
    if (hook.required) return { ...shown, status: "error" };
    return {
      ...shown,
      status: "skipped",
      message: undefined,
      warnings: [hook.message ?? hook.status, ...(hook.warnings ?? [])],
    };
  });
}

function englishName(hook: HookResult): string {
  const level = hook.level === "scenario" ? "" : `${hook.level} `;
  return `${level}${hook.when} hook ${hookName(hook)}${hook.process ? ` (process ${hook.process})` : ""}`;
}

/** A line for each hook that was switched off, however many tests it concerns. */
export function hooksSwitchedOff(run: { hooks?: HookResult[]; tests: Pick<TestResult, "hooks">[] }): string[] {
  const off = [run, ...run.tests].flatMap(({ hooks = [] }) => hooks.filter((hook) => hook.off));
  return [...new Set(off.map((hook) => `${englishName({ ...hook, process: undefined })}: ${hook.message}`))];
}
