import type { Connection } from "../config/connections.ts";
import type { Program } from "../scenario/model.ts";

/** The types of connection whose processes and data sets a host reaches. */
const GATEWAY_TYPES = ["zosmf", "ibmi", "cics"] as const;

export type GatewayType = (typeof GATEWAY_TYPES)[number];
export type GatewayConnection<T extends GatewayType = GatewayType> = Extract<Connection, { type: T }>;

export const isGatewayType = (type: unknown): type is GatewayType => GATEWAY_TYPES.includes(type as GatewayType);
export const isGateway = (connection: Connection): connection is GatewayConnection => isGatewayType(connection.type);

/** A CICS bridge only calls programs. */
export type DataSetType = Exclude<GatewayType, "cics">;

export const hasDataSets = (connection: Connection): connection is GatewayConnection<DataSetType> =>
  isGateway(connection) && connection.type !== "cics";

/** For its queries. Those of z/OS are batch jobs, which only a host can wait for. */
export const isReachedByLambda = ({ via, type }: Connection): boolean =>
  via === undefined && type !== "zosmf" && type !== "cics";
export const isReachedByHosts = (connection: Connection): boolean =>
  connection.via !== undefined || isGateway(connection);

/** A process that runs beyond a gateway. */
export type RemoteProgram = Extract<Program, { connection: string }>;

export const isRemote = (program: Program): program is RemoteProgram => "connection" in program;

/** The type of connection that each needs. */
export const CONNECTION_TYPES: Record<RemoteProgram["kind"], GatewayType> = {
  job: "zosmf",
  cl: "ibmi",
};

/** For a source or a query that has no timeout. A batch job may first wait its turn. */
export const GATEWAY_SECONDS = 600;
