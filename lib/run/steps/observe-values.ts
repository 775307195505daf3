import { judgeLogFile, readLog } from "../../checks/logfile.ts";
import type { Observation } from "../../checks/observation.ts";
import { fileChecksum } from "../../checks/requests/checksum.ts";
import { hasConnection } from "../../config/connections.ts";
import type { Batch } from "../../datasets/databases/driver.ts";
import { readRows } from "../../datasets/databases/rows-file.ts";
import { codeOf, InputError } from "../../errors.ts";
import type {
  Condition,
  ConnectionSource,
  DatabaseSource,
  DatafileSource,
  FileSource,
  LogSource,
  ValueCheck,
} from "../../scenario/model.ts";
import type { CollectedDataset } from "../job.ts";
import { itemAt } from "../plan.ts";
import { isFfs, needsContents } from "../plan-readings.ts";
import type { Finding, Observing } from "./observe.ts";
import { observeQuery } from "./observe-query.ts";

export interface Numbered {
  index: number;
  check: ValueCheck;
}

/** `file` is the dataset on this machine, which checks of its size alone do without. */
export async function readValues(
  context: Observing,
  dataset: CollectedDataset,
  file: string,
  checks: Numbered[],
): Promise<Finding[]> {
  if (checks.some(({ check }) => hasConnection(check.source))) return readQuery(readRows(file), checks);
  const ofType = (...types: string[]): Numbered[] => checks.filter(({ check }) => types.includes(check.source.type));
  const findings: Finding[] = [];
  for (const { index, check } of ofType("file")) {
    const observation = needsContents(check.source) ? await checksumOf(file, dataset, check) : sizeOf(dataset, check);
    findings.push({ check: index, observation });
  }
  findings.push(...(await readLogs(file, dataset, ofType("logfile"))));
  findings.push(...(await readData(context, file, ofType("datafile", "database"))));
  return findings;
}

const notAFile = ({ source }: ValueCheck): Observation => ({ error: `${source.dataset} is a folder, not a file` });

function sizeOf(dataset: CollectedDataset, check: ValueCheck): Observation {
  return dataset.isFolder ? notAFile(check) : { value: String(itemAt(dataset.files, 0).size) };
}

async function checksumOf(file: string, dataset: CollectedDataset, check: ValueCheck): Promise<Observation> {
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
    const options = { ...JSON.parse(settings), name: itemAt(alike, 0).check.source.dataset };
    const plain = alike.filter(({ check }) => !("expression" in check.condition));
    const conditions = plain.map(({ check }) => check.condition as Condition);
    const verdicts = await judgeLogFile(file, conditions, options);
    findings.push(...plain.map(({ index }, position) => ({ check: index, verdict: verdicts[position] })));

    // An expression may read earlier checks, so the log goes on to the Judge step.
    const computed = alike.filter(({ check }) => "expression" in check.condition).map(({ index }) => index);
    if (computed.length === 0) continue;
    const log = await readLog(file, options);
    for (const check of computed) {
      findings.push(
        "error" in log ? { check, observation: log } : { check, log: check === computed[0] ? log : computed[0] },
      );
    }
  }
  return findings;
}

export async function readQuery(result: AsyncIterable<Batch>, checks: Numbered[]): Promise<Finding[]> {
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
