import { randomUUID } from "node:crypto";
import { mkdir, stat } from "node:fs/promises";
import path from "node:path";
import { runJob } from "../agent/run-job.ts";
import { DatasetObserver } from "../lib/checks/dataset-observer.ts";
import { checkConnections } from "../lib/config/connections.ts";
import type { Config } from "../lib/config/schema.ts";
import { InputError, messageOf } from "../lib/errors.ts";
import { unlessMissing } from "../lib/files/disk.ts";
import { runLocally } from "../lib/local/run-locally.ts";
import { runIdOf } from "../lib/run/request.ts";
import type { RunResult } from "../lib/run/result.ts";
import { parseScenario } from "../lib/scenario/parse.ts";
import { buckets, configFor, programFrom, readSecret } from "./configuration.ts";
import { EXIT, exitCodeOf } from "./exit-codes.ts";
import { interruptSignal } from "./interrupt.ts";
import { startingFolder } from "./launch-folder.ts";
import { type Format, note, printDiagnostics, printResult, progress } from "./output.ts";
import { findScenarioFiles, readScenarioFile } from "./scenario-files.ts";
import { userName } from "./user-name.ts";

export interface RunOptions {
  format: Format;
  out: string;
  fme?: string;
  config?: string;
  base?: string;
  var: Record<string, string>;
}

interface Loaded {
  file: string;
  text: Uint8Array;
  isValid: boolean;
  base: string;
  config: Partial<Config>;
  fme?: string;
}

export async function run(paths: string[], options: RunOptions): Promise<number> {
  const scenarios: Loaded[] = [];
  for (const file of await findScenarioFiles(paths)) scenarios.push(await load(file, options));
  await requireFolders(options);
  // An invalid scenario still becomes a run, with its problems. No other starts until all are valid.
  const invalid = scenarios.filter(({ isValid }) => !isValid);
  const signal = interruptSignal();
  const datasets = new DatasetObserver(new URL("./reader/worker.mjs", import.meta.url));
  const results: RunResult[] = [];
  try {
    for (const scenario of invalid.length > 0 ? invalid : scenarios) {
      if (signal.aborted) break;
      const result = await runOne(scenario, options, datasets, signal);
      if (results.length > 0 && options.format === "text") process.stdout.write("\n");
      printResult(result, options.format, (key) => path.join(options.out, key));
      results.push(result);
    }
  } finally {
    await datasets.close();
  }
  const left = scenarios.length - results.length;
  if (left > 0) note(`${left} of the ${scenarios.length} scenarios did not run.`);
  return signal.aborted ? EXIT.interrupted : exitCodeOf(results);
}

async function load(file: string, options: RunOptions): Promise<Loaded> {
  const text = await readScenarioFile(file);
  const config = await configFor(path.dirname(file), options.config);
  const parsed = parseScenario(text, { file, variables: options.var, provided: {} });
  const { scenario, diagnostics } = checkConnections(parsed, file, config.connections);
  printDiagnostics(diagnostics);
  const fme = programFrom(".", options.fme) ?? config.fme;
  const base = path.resolve(options.base ?? (await startingFolder(file, scenario)));
  return { file, text, base, config, isValid: scenario !== undefined, fme };
}

async function requireFolders({ base, out }: RunOptions): Promise<void> {
  if (base !== undefined && !(await unlessMissing(stat(base)))?.isDirectory()) {
    throw new InputError(`--base ${base} is not a folder`);
  }
  await mkdir(out, { recursive: true }).catch((error: unknown) => {
    throw new InputError(`--out ${out} cannot be used as a folder: ${messageOf(error)}`);
  });
}

async function runOne(
  { file, text, base, config, fme }: Loaded,
  options: RunOptions,
  datasets: DatasetObserver,
  signal: AbortSignal,
): Promise<RunResult> {
  const listener = progress();
  const origin = { kind: "folder", file: path.resolve(file), base } as const;
  const newRun = {
    id: runIdOf(Date.now(), randomUUID()),
    scenario: file,
    text,
    trigger: { kind: "terminal", by: userName() } as const,
    request: { origin, variables: options.var },
  };
  try {
    return await runLocally(newRun, {
      out: options.out,
      fme,
      config,
      readSecret,
      buckets,
      runJob,
      datasets,
      listener,
      signal,
    });
  } finally {
    listener.end();
  }
}
