import { type Connections, connectionNamed, missingConnection } from "../config/connections.ts";
import type { RemoteRequest } from "../run/job.ts";
import type { ConnectionSource, Source } from "../scenario/model.ts";
import { GATEWAY_SECONDS, hasDataSets } from "./types.ts";

const TEXT_FORMATS = /^(CSV2?|TSV|TEXT(LINE)?|JSONL(INES)?|NDJSON)$/;

/** What a gateway is asked for a source, or why the configuration cannot serve it. */
export function remoteRequestOf(
  source: Exclude<Source, ConnectionSource>,
  connection: string,
  connections: Connections | undefined,
): RemoteRequest | { error: string } {
  const settings = connectionNamed(connections, connection);
  if (!settings) return { error: missingConnection(connections, connection, "zosmf").join(". ") };
  if (!hasDataSets(settings))
    return {
      error: `The connection "${connection}" is ${settings.type === "cics" ? "a CICS bridge" : "a database"}, and has no data sets`,
    };
  return {
    kind: "remote",
    connection,
    type: settings.type,
    dataset: source.dataset,
    selectors: source.remote?.selectors ?? {},
    isReport: source.remote?.isReport,
    form: formOf(source),
    encoding: "encoding" in source ? source.encoding : undefined,
    timeoutSeconds: source.timeoutSeconds ?? GATEWAY_SECONDS,
  };
}

/** A reader names its one layer after the file, less the extension. */
export function fileNameOf({ dataset, processStep }: RemoteRequest): string {
  return `${processStep === undefined ? dataset.replace(/[^\w@#$.()-]+/g, "_").slice(0, 100) : "spool"}.dat`;
}

function formOf(source: Source): RemoteRequest["form"] {
  if (source.type === "logfile") return "text";
  if (source.type !== "datafile") return "bytes";
  if (source.format === undefined) return "fields";
  if (source.format === "COBOL") return "records";
  return TEXT_FORMATS.test(source.format ?? "") ? "text" : "bytes";
}
