import type * as z from "zod";
import { DATABASE_FORMATS, databaseTypeOf } from "../datasets/databases/formats.ts";
import { gatewayProblems } from "../gateway/problems.ts";
import { type GatewayConnection, isGatewayType } from "../gateway/types.ts";
import { protectionProblems } from "../protection/problems.ts";
import { sourcesIn } from "../scenario/check-sources.ts";
import type { ConnectionSource, Diagnostic, Scenario, Source } from "../scenario/model.ts";
import type { ParsedScenario } from "../scenario/parse.ts";
import type { connection } from "./connection-schema.ts";

export type Connection = z.output<typeof connection>;
export type DatabaseConnection = Exclude<Connection, GatewayConnection>;
export type Connections = Record<string, Connection>;

export const hasConnection = (source: Source): source is ConnectionSource => "connection" in source;

export function connectionNamed(connections: Connections | undefined, name: string): Connection | undefined {
  return connections && Object.hasOwn(connections, name) ? connections[name] : undefined;
}

/** `format` is a source's, or a type of connection. */
export function missingConnection(
  connections: Connections | undefined,
  name: string,
  format?: string,
): [message: string, suggestion: string] {
  const type = databaseTypeOf(format) ?? (isGatewayType(format) ? format : "postgres");
  const sample = isGatewayType(type)
    ? { type, server: "HOST", user: "USER", password: "env:PASSWORD", region: type === "cics" ? "APPLID" : undefined }
    : { type, server: "HOST", database: "DATABASE", user: "USER", password: "env:DB_PASSWORD" };
  const known = Object.keys(connections ?? {}).map((each) => JSON.stringify(each));
  return [
    `The connection ${JSON.stringify(name)} is not configured${known.length > 0 ? ` (there are ${known.join(", ")})` : ""}`,
    `Add it to assay.config.json: ${JSON.stringify({ connections: { [name]: sample } })}`,
  ];
}

/** Holds a scenario against the configuration. A missing connection only warns, since its other checks can run. */
export function checkConnections(parsed: ParsedScenario, file: string, connections?: Connections): ParsedScenario {
  const found = parsed.scenario ? problemsOf(parsed.scenario, file, connections) : [];
  const { tests = [], hooks = [] } = parsed.scenario ?? {};
  // A hook has no spool that a check could name.
  const processes = [...hooks, ...(tests[0]?.hooks ?? [])].map((hook) => ({ ...hook, id: undefined }));
  found.push(...gatewayProblems([...tests, { processes, checks: [] }], file, connections));
  found.push(...protectionProblems(parsed.scenario?.tests ?? [], file, connections));
  const isValid = found.every(({ severity }) => severity !== "error");
  return { ...parsed, scenario: isValid ? parsed.scenario : undefined, diagnostics: [...parsed.diagnostics, ...found] };
}

function problemsOf({ tests }: Scenario, file: string, connections: Connections | undefined): Diagnostic[] {
  const sources = sourcesIn(tests).filter(hasConnection);
  const missing = new Set<string>();
  return sources.flatMap(({ connection: name, format, place }): Diagnostic[] => {
    const type = connectionNamed(connections, name)?.type;
    if (type === undefined) {
      if (missing.has(name)) return [];
      missing.add(name);
      const [message, suggestion] = missingConnection(connections, name, format);
      return [{ severity: "warning", file, ...place, message, suggestion }];
    }
    if (type === "cics") {
      const message = `The connection ${JSON.stringify(name)} is a CICS bridge, which takes no queries`;
      return [{ severity: "error", file, ...place, message }];
    }
    if (format === undefined || DATABASE_FORMATS[type].includes(format)) return [];
    const message = `The format is ${format}, but the connection ${JSON.stringify(name)} is of type ${type}`;
    return [
      { severity: "error", file, ...place, message, suggestion: "Correct one of them, or leave the format out." },
    ];
  });
}
