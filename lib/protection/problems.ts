import type { Connection, Connections } from "../config/connections.ts";
import { sourcesIn } from "../scenario/check-sources.ts";
import type { Diagnostic, Test } from "../scenario/model.ts";
import { isTable } from "./model.ts";

export function whyUnprotectable(name: string, connection: Connection | undefined): string | undefined {
  if (!connection) return `The connection "${name}" is not configured`;
  if (connection.type !== "postgres") {
    return `The connection "${name}" is of type ${connection.type}, and only tables of PostgreSQL can be protected`;
  }
  return connection.writable ? undefined : `The connection "${name}" is not marked "writable": true in its settings`;
}

export function protectionProblems(tests: Test[], file: string, connections: Connections = {}): Diagnostic[] {
  const named = new Map(Object.entries(connections));
  return tests.flatMap((test) => {
    const { protections = [] } = test;
    const ofTables = protections
      .filter(isTable)
      .map(({ connection, place }) => ({ place, message: whyUnprotectable(connection, named.get(connection)) }));
    const ofSources = sourcesIn([test]).flatMap((source) => {
      const wanted = source.type === "datafile" ? source.protection : undefined;
      if (wanted === undefined || protections.some(({ id }) => id === wanted)) return [];
      return { place: source.place, message: `The test has no <protect> with the id "${wanted}"` };
    });
    return [...ofTables, ...ofSources].flatMap(({ place, message }): Diagnostic[] =>
      message ? [{ severity: "error", file, ...place, message }] : [],
    );
  });
}
