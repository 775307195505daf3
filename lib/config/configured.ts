import { withComponents } from "../components/named.ts";
import type { ParsedScenario } from "../scenario/parse.ts";
import { checkConnections } from "./connections.ts";
import type { Config } from "./schema.ts";
import { withSharedHooks } from "./shared-hooks.ts";
import { withSharedRules } from "./shared-rules.ts";

/** The scenario as it runs under this configuration, with what is wrong between the two. */
export function configured(parsed: ParsedScenario, file: string, config: Partial<Config>): ParsedScenario {
  return checkConnections(
    withComponents(withSharedHooks(withSharedRules(parsed, file, config), file, config), file, config),
    file,
    config.connections,
  );
}
