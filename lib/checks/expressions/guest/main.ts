// This folder is bundled into one text, which runs inside QuickJS.
import { type Answer, type Evaluation, type Gave, MAX_VALUES_SHOWN, OPERATE } from "../model.ts";
import { decimal, Exact } from "./exact.ts";
import { described, Fault } from "./fault.ts";
import { operate } from "./operators.ts";
import { refuseUnknownMembers, watched } from "./watched.ts";

/** From an Evaluation to an Answer, both as JSON. */
export function evaluate(json: string): string {
  const { code, scope, lines }: Evaluation = JSON.parse(json);
  const read = new Map<string, unknown>();
  let line: number | undefined;
  const answer = (outcome: { gave: Gave } | { fault: string }): string =>
    JSON.stringify({ ...outcome, line, read: [...read].slice(-MAX_VALUES_SHOWN) } satisfies Answer);
  try {
    refuseUnknownMembers(String.prototype, "text");
    refuseUnknownMembers(Number.prototype, "a number");
    refuseUnknownMembers(Exact.prototype, "a decimal");
    const { value, ...others } = scope;
    const names = { [OPERATE]: operate, decimal } as Record<string, unknown>;
    for (const [name, data] of Object.entries(others)) names[name] = watched(data, name, read);
    const binding = lines || value !== undefined ? "const value = $value;" : "";
    const body = `"use strict"; const { ${Object.keys(names)} } = $names; ${binding} return (${code});`;
    const run = new Function("$names", "$value", body);
    if (!lines) return answer({ gave: gaveOf(run(names, value)) });
    for (line = 0; line < lines.length; line++) {
      const result = run(names, lines[line]);
      if (result !== false) return answer({ gave: gaveOf(result) });
    }
    return answer({ gave: gaveOf(false) });
  } catch (error) {
    return answer({ fault: error instanceof Fault ? error.message.trim() : String(error ?? "out of memory") });
  }
}

function gaveOf(value: unknown): Gave {
  if (typeof value === "boolean") return { type: "boolean", value };
  if (typeof value === "string") return { type: "text", value };
  if (value instanceof Exact || typeof value === "bigint" || Number.isSafeInteger(value)) {
    return { type: "number", value: String(value) };
  }
  if (Array.isArray(value)) return { type: "list", items: Array.from(value, gaveOf) };
  return { type: "other", description: typeof value === "number" ? `the float ${value}` : described(value) };
}
