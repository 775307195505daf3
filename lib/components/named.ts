import { connectionNamed, missingConnection } from "../config/connections.ts";
import type { Config } from "../config/schema.ts";
import type { Diagnostic, Process, Test } from "../scenario/model.ts";
import { suggestName } from "../scenario/nearest.ts";
import type { ParsedScenario } from "../scenario/parse.ts";
import { BACKEND_CONNECTIONS, BACKEND_TITLES } from "./backends/abilities.ts";
import type { Backend } from "./call.ts";
import { ComponentFault, noting, type Problem } from "./fault.ts";
import type { ComponentProgram, Described, System } from "./model.ts";

type Named = Pick<Partial<Config>, "components" | "systems" | "connections">;

const SETTINGS_OF: Record<Backend["kind"], (keyof System)[]> = {
  gnucobol: ["sources", "format", "encoding"],
  zos: ["connection", "procedure", "preStep", "dd"],
  cics: ["connection", "transaction", "channel"],
};

/** Fills each call in from the configuration's components and systems. */
export function withComponents(parsed: ParsedScenario, file: string, config: Named): ParsedScenario {
  if (!parsed.scenario) return parsed;
  const errors: Problem[] = [];
  const warnings = new Map<string, Problem>();
  const filled = <P extends Process>(process: P): P => {
    const written = process.program;
    if (written.kind !== "component") return process;
    const program = noting(errors, written.place, () => filledIn(written, config)) ?? written;
    const { connection, backend } = program.settings;
    if (connection && backend && backend !== "gnucobol" && !connectionNamed(config.connections, connection)) {
      const [message, suggestion] = missingConnection(config.connections, connection, BACKEND_CONNECTIONS[backend]);
      warnings.set(connection, { place: written.place, message, suggestion });
    }
    return { ...process, program };
  };
  const tests = parsed.scenario.tests.map(
    (test): Test => ({ ...test, processes: test.processes.map(filled), hooks: test.hooks?.map(filled) }),
  );
  const hooks = parsed.scenario.hooks?.map(filled);
  return {
    ...parsed,
    scenario: errors.length > 0 ? undefined : { ...parsed.scenario, tests, hooks },
    diagnostics: [
      ...parsed.diagnostics,
      ...diagnosticsOf(errors, "error", file),
      ...diagnosticsOf([...warnings.values()], "warning", file),
    ],
  };
}

export const diagnosticsOf = (problems: Problem[], severity: Diagnostic["severity"], file: string): Diagnostic[] =>
  problems.map(({ place, ...problem }) => ({ severity, file, ...place, ...problem }));

function entryOf<T>(what: string, name: string | undefined, all: Record<string, T> = {}): T | undefined {
  if (name === undefined || Object.hasOwn(all, name)) return name === undefined ? undefined : all[name];
  throw new ComponentFault(`The ${what} "${name}" is not configured`, suggestName(name, Object.keys(all)));
}

function described<T extends Described & { ref?: string }>(own: T, { components }: Named): T {
  const { program = own.ref, source, areas = [] } = entryOf("component", own.ref, components) ?? {};
  return { ...own, program: own.program || program, source: own.source ?? source, areas: [...areas, ...own.areas] };
}

function filledIn(own: ComponentProgram, config: Named): ComponentProgram {
  const { program, source, areas, system, ...named } = entryOf("component", own.ref, config.components) ?? {};
  const layers: System[] = [own.settings, named, entryOf("system", own.system ?? system, config.systems) ?? {}];
  const settings: System = {};
  for (const layer of layers.toReversed()) {
    Object.assign(settings, Object.fromEntries(Object.entries(layer).filter(([, value]) => value !== undefined)));
  }
  for (const name of ["libraries", "copypath", "sources"] as const) {
    settings[name] = [...new Set(layers.flatMap((layer) => layer[name] ?? []))];
  }
  for (const name of ["preStep", "dd"] as const) {
    settings[name] =
      layers
        .flatMap((layer) => layer[name] ?? [])
        .reverse()
        .join("\n") || undefined;
  }
  requireFitting(settings, own.settings, config);
  return { ...described(own, config), settings, stubs: own.stubs.map((stub) => described(stub, config)) };
}

function requireFitting({ backend = "gnucobol", connection }: System, own: System, { connections }: Named): void {
  const title = `The ${BACKEND_TITLES[backend]} back end`;
  const idle = Object.values(SETTINGS_OF)
    .flat()
    .find((name) => own[name] !== undefined && !SETTINGS_OF[backend].includes(name));
  if (idle)
    throw new ComponentFault(`${title} has no use for "${idle.toLowerCase()}"`, 'Remove it, or give "backend".');
  if (backend === "gnucobol") return;
  if (connection === undefined) throw new ComponentFault(`${title} needs a connection`);
  const [type, wanted] = [connectionNamed(connections, connection)?.type, BACKEND_CONNECTIONS[backend]];
  if (type && type !== wanted) {
    throw new ComponentFault(`The connection "${connection}" is of type ${type}, and not ${wanted}`);
  }
}
