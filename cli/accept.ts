import { existsSync } from "node:fs";
import path from "node:path";
import { InputError } from "../lib/errors.ts";
import { hostPath, isAbsoluteAnywhere, isWithin } from "../lib/files/paths.ts";
import { harmless } from "../lib/reports/wording.ts";
import { keys } from "../lib/run/keys.ts";
import { isFinished, type RunResult } from "../lib/run/result.ts";
import { currentResult } from "../lib/run/run-records.ts";
import { whyUnfit, writeBaseline } from "../lib/run/update-baseline.ts";
import { EXIT } from "./exit-codes.ts";
import { note } from "./output.ts";
import { openStores, requireRun } from "./runs.ts";

export interface AcceptOptions {
  stack: string;
  out?: string;
  base?: string;
  test?: string[];
}

export async function accept(runId: string, options: AcceptOptions): Promise<number> {
  const { stores } = await openStores(options);
  const run = await requireRun(stores.records, runId);
  if (!isFinished(run)) throw new InputError(`Run ${runId} has not finished.`);
  const result = await currentResult(stores, run);
  const unknown = options.test?.find((id) => !result.tests.some((test) => test.id === id));
  if (unknown !== undefined) throw new InputError(`--test ${unknown} matches no test of run ${runId}.`);
  const offers = result.tests
    .filter(({ id }) => options.test?.includes(id) ?? true)
    .flatMap((test) =>
      test.checks.flatMap(({ baseline, candidate }) => (baseline && candidate ? [{ test, baseline, candidate }] : [])),
    );
  if (offers.length === 0) throw new InputError(`Run ${runId} has no candidate for a baseline.`);

  const folder = options.base ?? scenarioFolderOf(result);
  let code: number = EXIT.passed;
  for (const { test, baseline, candidate } of offers) {
    const refusal = whyUnfit(test) ?? whyElsewhere(folder, baseline);
    if (refusal === undefined && candidate.startsWith(keys.run(runId))) {
      process.stdout.write(
        `Wrote ${harmless(await writeBaseline(stores.objects, candidate, path.resolve(folder), baseline))}\n`,
      );
    } else {
      note(harmless(`${baseline} was not written: ${refusal}. Its candidate is ${candidate}`));
      code = EXIT.error;
    }
  }
  return code;
}

/** The nearest match to the run's scenario below the current folder: roads/a.xml, and then a.xml. */
function scenarioFolderOf({ scenario }: RunResult): string {
  const names = scenario.split(/[/\\]/);
  const file = [scenario, ...names.map((_, first) => names.slice(first).join("/"))].find(
    (each) => each && existsSync(each),
  );
  if (file === undefined)
    throw new InputError(`The run's scenario, ${scenario}, is not here. Go to its folder, or give that with --base.`);
  return path.dirname(file);
}

/** The path comes from whoever wrote the run's scenario, so it may not lead anywhere on this machine. */
function whyElsewhere(folder: string, baseline: string): string | undefined {
  if (isAbsoluteAnywhere(baseline)) return "its path is absolute";
  const file = hostPath(path, path.resolve(folder), baseline);
  const top = [path.resolve(folder), process.cwd()].find((each) => isWithin(path, each, file));
  if (top === undefined) return "it lies outside both the scenario's folder and the current one";
  return path
    .relative(top, file)
    .split(path.sep)
    .some((name) => name.startsWith("."))
    ? "its path has a hidden name"
    : undefined;
}
