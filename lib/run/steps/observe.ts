import { randomUUID } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { DatasetObserver } from "../../checks/dataset-observer.ts";
import { judgeLogFile } from "../../checks/logfile.ts";
import type { Observation, Verdict } from "../../checks/observation.ts";
import { fileChecksum } from "../../checks/requests/checksum.ts";
import { type Connections, hasConnection } from "../../config/connections.ts";
import type { ReadSecret } from "../../config/secrets.ts";
import { Databases } from "../../datasets/databases/databases.ts";
import type { Batch } from "../../datasets/databases/driver.ts";
import { readRows } from "../../datasets/databases/rows-file.ts";
import { codeOf, InputError } from "../../errors.ts";
import type {
  Check,
  ConnectionSource,
  DatabaseSource,
  DatafileSource,
  FileSource,
  LogSource,
} from "../../scenario/model.ts";
import { type Clock, timeOf } from "../engine.ts";
import {
  type DatasetStores,
  fetchDataset,
  findDataset,
  modifiedMsOf,
  outputsOf,
  type Whence,
} from "../fetch-dataset.ts";
import type { CollectedDataset, JobReport } from "../job.ts";
import { requireJson, writeJson } from "../json-objects.ts";
import { keys } from "../keys.ts";
import { itemAt, loadPlan, type Reading, stepAt } from "../plan.ts";
import { isFfs, needsContents } from "../plan-readings.ts";
import type { Outputs } from "../result.ts";
import { observeQuery } from "./observe-query.ts";

export interface Observing extends DatasetStores {
  clock: Clock;
  datasets: Pick<DatasetObserver, "observe">;
  connections?: Connections;
  readSecret: ReadSecret;
  signal?: AbortSignal;
}

export interface ObserveInput {
  runId: string;
  step: number;
  lane: number;
}

/** What one check's source gave. A log is judged as it is read, so it gives a verdict. */
export interface Finding {
  check: number;
  observation?: Observation;
  verdict?: Verdict;
  outputs?: Outputs;
  modifiedMs?: number;
  /** By the clock that stamped the file. */
  testStartedMs?: number;
  startedAt?: string;
  durationMs?: number;
}

interface Numbered {
  index: number;
  check: Check;
}

/** Reads one lane's datasets, and stores the findings. A bad dataset is a finding; only a failing store throws. */
export async function observe(context: Observing, { runId, step, lane }: ObserveInput): Promise<object> {
  const plan = await loadPlan(context, runId);
  const { lanes, test } = stepAt(plan, step, "check");
  const databases = new Databases(context.connections, context.readSecret);
  const findings: Finding[] = [];
  for (const reading of itemAt(lanes, lane)) {
    const startedAt = timeOf(context.clock);
    const checks = reading.checks.map((index) => ({ index, check: itemAt(itemAt(plan.tests, test).checks, index) }));
    const { from } = reading;
    const found =
      from.kind === "connection"
        ? await readQuery(databases.query(from.request, context.signal), checks)
        : await read(context, { runId, plan, from }, checks);
    const testStartedMs = await hostStartOf(context, runId, reading);
    const durationMs = context.clock.now() - Date.parse(startedAt);
    findings.push(...found.map((finding) => ({ ...finding, testStartedMs, startedAt, durationMs })));
  }
  await writeJson(context.objects, keys.observations(runId, step, lane), findings);
  return {};
}

async function hostStartOf({ objects }: Observing, runId: string, { since }: Reading): Promise<number | undefined> {
  if (!since) return undefined;
  const report = await requireJson<JobReport>(objects, keys.jobReport(runId, since.step));
  return report.startedMs - since.waitedSeconds * 1000;
}

async function read(context: Observing, whence: Whence, checks: Numbered[]): Promise<Finding[]> {
  const dataset = await findDataset(context, whence);
  if ("error" in dataset) return checks.map(({ index }) => ({ check: index, observation: dataset }));
  const outputs = outputsOf(whence, dataset);
  return (await readFound(context, whence, dataset, checks)).map((finding) => ({ ...finding, outputs }));
}

async function readFound(
  context: Observing,
  whence: Whence,
  dataset: CollectedDataset,
  checks: Numbered[],
): Promise<Finding[]> {
  const ofType = (...types: string[]): Numbered[] => checks.filter(({ check }) => types.includes(check.source.type));
  const hashed = ofType("file").filter(({ check }) => needsContents(check.source));
  const findings = ofType("file")
    .filter((one) => !hashed.includes(one))
    .map(({ index, check }): Finding => ({ check: index, observation: sizeOf(dataset, check) }));
  if (findings.length < checks.length) {
    const scratch = path.join(tmpdir(), `assay-${randomUUID()}`);
    try {
      const file = await fetchDataset(context, whence, dataset, scratch);
      if (checks.some(({ check }) => hasConnection(check.source))) return await readQuery(readRows(file), checks);
      if (dataset.isFolder && dataset.files.length === 0) await mkdir(file, { recursive: true });
      for (const { index, check } of hashed)
        findings.push({ check: index, observation: await checksumOf(file, dataset, check) });
      findings.push(...(await readLogs(file, dataset, ofType("logfile"))));
      findings.push(...(await readData(context, file, ofType("datafile", "database"))));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return checks.map(({ index }) => ({ check: index, observation: { error: error.message } }));
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }
  return findings.map((finding) => {
    const filesRead = finding.observation && "value" in finding.observation ? finding.observation.filesRead : undefined;
    return { ...finding, modifiedMs: modifiedMsOf(dataset, filesRead) };
  });
}

const notAFile = ({ source }: Check): Observation => ({ error: `${source.dataset} is a folder, not a file` });

function sizeOf(dataset: CollectedDataset, check: Check): Observation {
  return dataset.isFolder ? notAFile(check) : { value: String(itemAt(dataset.files, 0).size) };
}

async function checksumOf(file: string, dataset: CollectedDataset, check: Check): Promise<Observation> {
  if (dataset.isFolder) return notAFile(check);
  const source = check.source as FileSource;
  try {
    return { value: await fileChecksum(file, source.requestParams) };
  } catch (error) {
    const reason = error instanceof InputError ? error.message : `it cannot be read (${codeOf(error)})`;
    return { error: `${source.dataset}: ${reason}` };
  }
}

async function readLogs(file: string, dataset: CollectedDataset, checks: Numbered[]): Promise<Finding[]> {
  if (dataset.isFolder) return checks.map(({ index, check }) => ({ check: index, observation: notAFile(check) }));
  const settingsOf = ({ check }: Numbered): string => {
    const { encoding, timeoutSeconds } = check.source as LogSource;
    return JSON.stringify({ encoding, timeoutSeconds });
  };
  const findings: Finding[] = [];
  for (const settings of new Set(checks.map(settingsOf))) {
    const alike = checks.filter((numbered) => settingsOf(numbered) === settings);
    const conditions = alike.map(({ check }) => check.condition);
    const name = itemAt(alike, 0).check.source.dataset;
    const verdicts = await judgeLogFile(file, conditions, { ...JSON.parse(settings), name });
    findings.push(...alike.map(({ index }, position) => ({ check: index, verdict: verdicts[position] })));
  }
  return findings;
}

async function readQuery(result: AsyncIterable<Batch>, checks: Numbered[]): Promise<Finding[]> {
  const observations = await observeQuery(
    result,
    checks.map(({ check }) => check.source as ConnectionSource),
  );
  return checks.map(({ index }, position) => ({ check: index, observation: observations[position] }));
}

async function readData({ datasets, signal }: Observing, file: string, checks: Numbered[]): Promise<Finding[]> {
  if (checks.length === 0) return [];
  const sources = checks.map(({ check }) => check.source as DatafileSource | DatabaseSource);
  const asConverted = sources.map((source) => (isFfs(source) ? { ...source, format: undefined } : source));
  const observations = await datasets.observe(file, asConverted, signal);
  return checks.map(({ index }, position) => ({ check: index, observation: observations[position] }));
}
