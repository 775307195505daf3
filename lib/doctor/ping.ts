import type { Connection, Connections } from "../config/connections.ts";
import type { ReadSecret } from "../config/secrets.ts";
import { Databases } from "../datasets/databases/databases.ts";
import { attempt, type Finding } from "./finding.ts";

const PING_SECONDS = 10;

/** Logs in, and asks something harmless. Throws where it cannot. */
type Ping = (name: string, connection: Connection, readSecret: ReadSecret) => Promise<void>;

const selecting =
  (sql: string): Ping =>
  async (name, connection, readSecret) => {
    const databases = new Databases({ [name]: connection }, readSecret);
    for await (const _ of databases.query({ connection: name, sql, timeoutSeconds: PING_SECONDS })) return;
  };

const PINGS: Record<Connection["type"], Ping> = {
  postgres: selecting("SELECT 1 AS one"),
  sqlserver: selecting("SELECT 1 AS one"),
  oracle: selecting("SELECT 1 AS one FROM dual"),
};

export const connectionCheck = (name: string): string => `connection ${name}`;

/** Those that a pool reaches, or the check Lambda where there is no pool. */
export function connectionsVia(connections: Connections, pool: string | undefined): Connections {
  return Object.fromEntries(Object.entries(connections).filter(([, { via }]) => via === pool));
}

/** `routeFix` says how this place comes to reach a server. */
export function pingAll(connections: Connections, readSecret: ReadSecret, routeFix: string): Promise<Finding[]> {
  const fix = `Check its server, port, user, password and tls in assay.config.json. ${routeFix}`;
  return Promise.all(
    Object.entries(connections).map(([name, connection]) =>
      attempt(connectionCheck(name), fix, async () => {
        await PINGS[connection.type](name, connection, readSecret);
        return `${connection.server}:${connection.port} answers ${connection.user}`;
      }),
    ),
  );
}
