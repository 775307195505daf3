import { ROWS_FOR_A_VALUE } from "../checks/requests/query-value.ts";
import { type Connections, connectionNamed, hasConnection, missingConnection } from "../config/connections.ts";
import { companionsOf, formatNamed, formatOfFile } from "../datasets/catalog.ts";
import { whyNoFfs } from "../datasets/ffs.ts";
import { isAbsoluteAnywhere, withForwardSlashes } from "../files/paths.ts";
import type { ConnectionSource, Place, Source, Test } from "../scenario/model.ts";
import { s3AddressOf } from "../scenario/s3-address.ts";
import type { CollectRequest, FileRequest } from "./job.ts";
import type { Reading } from "./plan.ts";

const CONVERSION_SECONDS = 600;

export interface Planning {
  /** The pool for a `host` attribute, or for its absence. */
  poolOf(host: string | undefined, place: Place): string;
  /** Whether a relative path can be read without a host, as long as no process has run. */
  hasSnapshot: boolean;
  connections?: Connections;
  /** The workspace that converts FFS files on a pool's hosts. */
  ffsOf(pool: string): string | undefined;
}

/** Where a source is read from. What a host gives is yet to be put into a job. */
export type Supply =
  Exclude<Reading["from"], { kind: "host" }> | { kind: "pool"; pool: string; request: CollectRequest };

type DatasetSource = Exclude<Source, ConnectionSource>;

/** What a test's checks read, each thing once. */
export function suppliesOf(
  test: Test,
  lastPool: string | undefined,
  planning: Planning,
): { supply: Supply; checks: number[] }[] {
  const supplies = new Map<string, { supply: Supply; checks: number[] }>();
  for (const [index, { source }] of test.checks.entries()) {
    const supply = hasConnection(source) ? querySupply(source, planning) : datasetSupply(source, lastPool, planning);
    const name = nameOf(supply);
    const shared = supplies.get(name) ?? { supply, checks: [] };
    supplies.set(name, shared);
    shared.checks.push(index);
    const [kept, added] = [fileRequestOf(shared.supply), fileRequestOf(supply)];
    if (kept && added) {
      kept.contents ||= added.contents;
      kept.companions = [...new Set([...kept.companions, ...added.companions])];
    }
  }
  return [...supplies.values()];
}

function fileRequestOf(supply: Supply): FileRequest | undefined {
  return "request" in supply && supply.request.kind === "file" ? supply.request : undefined;
}

function nameOf(supply: Supply): string {
  const file = fileRequestOf(supply);
  const request = file && withForwardSlashes(file.path).replace(/^(\.\/)+/, "");
  return JSON.stringify(file ? { ...supply, request } : supply);
}

function querySupply(source: ConnectionSource, { connections, poolOf }: Planning): Supply {
  const { connection, query: sql, timeoutSeconds, format, place } = source;
  const settings = connectionNamed(connections, connection);
  if (!settings) return { kind: "nowhere", error: missingConnection(connections, connection, format).join(". ") };
  const request = { kind: "query", connection, sql, timeoutSeconds, maxRows: ROWS_FOR_A_VALUE } as const;
  if (settings.via === undefined) return { kind: "connection", request };
  return { kind: "pool", pool: poolOf(settings.via, place), request };
}

function datasetSupply(source: DatasetSource, lastPool: string | undefined, planning: Planning): Supply {
  const { dataset: path, host, place } = source;
  const named = host === undefined ? lastPool : planning.poolOf(host, place);
  const poolOf = (): string => named ?? planning.poolOf(undefined, place);
  const isData = source.type === "datafile" || source.type === "database";
  const companions = isData ? companionsOf(path, source.format) : [];
  const request: FileRequest = { kind: "file", path, companions, contents: needsContents(source) };
  if (s3AddressOf(path)) return { kind: "bucket", request };
  if (isFfs(source)) {
    const pool = poolOf();
    const workspace = planning.ffsOf(pool);
    const where = planning.hasSnapshot ? `of the host "${pool}" in` : "in";
    if (workspace === undefined) return { kind: "nowhere", error: `${path}: ${whyNoFfs(where)}` };
    const timeoutSeconds = source.timeoutSeconds ?? CONVERSION_SECONDS;
    return { kind: "pool", pool, request: { kind: "conversion", path, companions, workspace, timeoutSeconds } };
  }
  if (named === undefined && planning.hasSnapshot && !isAbsoluteAnywhere(path)) return { kind: "snapshot", request };
  return { kind: "pool", pool: poolOf(), request };
}

export const needsContents = (source: Source): boolean => source.type !== "file" || source.request !== "fileSize";

export function isFfs(source: Source): boolean {
  if (source.type !== "datafile") return false;
  return (source.format === undefined ? formatOfFile(source.dataset) : formatNamed(source.format))?.name === "FFS";
}
