import { hookName } from "../../lib/reports/hooks.ts";
import type { HookResult } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";

export function hookTitle(hook: HookResult): string {
  const notes = [words.hook[hook.level], hook.process, hook.off && words.hook.off].filter(Boolean);
  return `${words.hook[hook.when]} · ${hookName(hook)} (${notes.join(", ")})`;
}
