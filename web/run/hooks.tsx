import type { VNode } from "preact";
import type { HookResult } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";
import { hookTitle } from "./hook-title.ts";
import { Process } from "./process.tsx";

export function Hooks({ testId, hooks = [] }: { testId?: string; hooks?: HookResult[] }): VNode | null {
  if (hooks.length === 0) return null;
  return (
    <>
      <h3 class="group">{words.hooks}</h3>
      {hooks.map((hook, index) => (
        <Process key={index} testId={testId} process={{ ...hook, label: hookTitle(hook) }} />
      ))}
    </>
  );
}
