import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { unlessMissing } from "../lib/files/disk.ts";
import { Logins } from "../lib/gateway/logins.ts";
import type { RemoteReport } from "../lib/gateway/model.ts";
import { Refusals } from "../lib/gateway/refusals.ts";
import { keys } from "../lib/run/keys.ts";
import type { Visit } from "./visit.ts";

export const refusalsOf = ({ runFolder }: Visit): Refusals => new Refusals(runFolder);

/** The job's connections, within the host's policy and the run's earlier refusals. */
export function loginsOf(visit: Visit): Logins {
  return new Logins(visit.job.connections, visit.policy.guardSecrets(visit.readSecret), refusalsOf(visit));
}

/** For those who watch the run, such as "job POST(JOB00012) is waiting". It decides nothing, and so cannot fail. */
export async function tellProgress({ objects, job }: Visit, text: string): Promise<void> {
  await objects.write(keys.progress(job.runId, job.step), text).catch(() => {});
}

const reportFile = ({ runFolder }: Visit, step: number): string => path.join(runFolder, `remote-${step}.json`);

/** A host cannot read reports back from the store, and a later job may want this process's spool. */
export function keepRemoteReport(visit: Visit, report: RemoteReport): Promise<void> {
  return writeFile(reportFile(visit, visit.job.step), JSON.stringify(report));
}

export async function remoteReportOf(visit: Visit, step: number): Promise<RemoteReport | undefined> {
  const text = await unlessMissing(readFile(reportFile(visit, step), "utf8"));
  return text === undefined ? undefined : (JSON.parse(text) as RemoteReport);
}
