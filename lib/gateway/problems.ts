import { type Connections, connectionNamed, missingConnection } from "../config/connections.ts";
import { sourcesOf } from "../scenario/check-sources.ts";
import type { Diagnostic, Place, Process, Test } from "../scenario/model.ts";
import { suggestName } from "../scenario/nearest.ts";
import { SELECTORS } from "../scenario/remote-sources.ts";
import type { RemoteOrigin } from "./model.ts";
import { CONNECTION_TYPES, type GatewayType, hasDataSets, isRemote } from "./types.ts";

type Problem = Omit<Diagnostic, "file" | keyof Place>;

const error = (message: string, suggestion?: string): Problem[] => [{ severity: "error", message, suggestion }];

/** Holds processes and sources beyond a gateway against the configuration, and each spool against its process. */
export function gatewayProblems(
  tests: Pick<Test, "processes" | "checks">[],
  file: string,
  connections: Connections | undefined,
): Diagnostic[] {
  const earlier = new Map<string, Process>();
  const missing = new Set<string>();

  const ofConnection = (name: string, type?: GatewayType): Problem[] => {
    const connection = connectionNamed(connections, name);
    if (connection) {
      if (type ? connection.type === type : hasDataSets(connection)) return [];
      const lack = type ? `and not ${type}` : "which has no data sets";
      return error(`The connection ${JSON.stringify(name)} is of type ${connection.type}, ${lack}`);
    }
    if (missing.has(name)) return [];
    missing.add(name);
    const [message, suggestion] = missingConnection(connections, name, type ?? "zosmf");
    return [{ severity: "warning", message, suggestion }];
  };

  const ofSource = (remote: RemoteOrigin): Problem[] => {
    if ("connection" in remote) {
      const connection = connectionNamed(connections, remote.connection);
      if (!connection || !hasDataSets(connection)) return ofConnection(remote.connection);
      return selectorProblems(remote, SELECTORS.dataset[connection.type], `a data set of ${connection.type}`);
    }
    const program = earlier.get(remote.process)?.program;
    if (!program) {
      const message = `No process of this test or an earlier one has the id "${remote.process}"`;
      return error(message, suggestName(remote.process, [...earlier.keys()]));
    }
    if (isRemote(program))
      return selectorProblems(remote, SELECTORS.spool[program.kind], `a <${program.kind}>'s spool`);
    return error(`The process "${remote.process}" has no spool`, "Give it copylogto, and read that file.");
  };

  return tests.flatMap(({ processes, checks }) => {
    const at = (place: Place, problems: Problem[]): Diagnostic[] => problems.map((one) => ({ ...one, file, ...place }));
    for (const process of processes) if (process.id) earlier.set(process.id, process);
    return [
      ...processes.flatMap(({ program, place }) =>
        isRemote(program) ? at(place, ofConnection(program.connection, CONNECTION_TYPES[program.kind])) : [],
      ),
      ...checks.flatMap(sourcesOf).flatMap(({ remote, place }) => (remote ? at(place, ofSource(remote)) : [])),
    ];
  });
}

function selectorProblems(
  { selectors }: RemoteOrigin,
  { required, optional }: Record<"required" | "optional", string[]>,
  what: string,
): Problem[] {
  const foreign = Object.keys(selectors).filter((name) => !required.includes(name) && !optional.includes(name));
  return [
    ...required.filter((name) => !selectors[name]).flatMap((name) => error(`A source of ${what} needs "${name}"`)),
    ...foreign.flatMap((name) => error(`"${name}" means nothing for ${what}`, "Remove it.")),
  ];
}
