import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import type { WholeInput, WholeVerdict } from "../../checks/whole/job.ts";
import type { WholeCheck } from "../../checks/whole/kinds.ts";
import { sourcesOf } from "../../scenario/check-sources.ts";
import { asFetched } from "../fetch-dataset.ts";
import type { ReadAs, Uncollected } from "../job.ts";
import { keys } from "../keys.ts";
import { isFfs } from "../plan-readings.ts";
import type { Age, Finding, ObserveInput, Observing } from "./observe.ts";

/** A dataset or a query's rows on this machine, or why it is not. */
export type Fetched =
  { path: string; readAs?: ReadAs; outputs?: Finding["outputs"]; age?: Omit<Age, "source"> } | Uncollected;

/** `fetched` holds the check's sources in order, and then its baseline. */
export async function observeWhole(
  { datasets, objects, signal }: Observing,
  { runId, step }: ObserveInput,
  [index, check]: [number, WholeCheck],
  fetched: Fetched[],
  folder: string,
): Promise<Finding> {
  const sources = sourcesOf(check);
  const baseline = fetched[sources.length];
  const lacksBaseline = baseline !== undefined && "error" in baseline && baseline.isAbsent === true;
  for (const each of fetched) {
    if ("error" in each && !(each === baseline && lacksBaseline)) return { check: index, observation: each };
  }
  const present = fetched as Exclude<Fetched, Uncollected>[];
  const [observed, ...others] = sources.map((source, slot): WholeInput => {
    const asRead = isFfs(source) ? { ...source, format: undefined } : source;
    return { source: asFetched(asRead, present[slot]?.readAs), path: present[slot]?.path as string };
  });
  const [details, candidate, scratch] = ["details.csv", "candidate", "scratch"].map((name) =>
    path.join(folder, name),
  ) as [string, string, string];
  await mkdir(scratch, { recursive: true });
  const job = {
    check,
    observed: observed as WholeInput,
    others,
    baseline: present[sources.length]?.path,
    details,
    candidate,
    scratch,
  };
  const judged = await datasets.judge(job, signal);
  if ("error" in judged) return { check: index, observation: judged };

  const kept = async (file: string, key: string): Promise<string | undefined> =>
    existsSync(file) ? objects.upload(file, key).then(() => key) : undefined;
  const verdict: WholeVerdict = {
    ...(lacksBaseline ? withoutBaseline(check, judged) : judged),
    details: await kept(details, keys.details(runId, step, index)),
    candidate: await kept(candidate, keys.candidate(runId, step, index)),
  };
  const ages = sources.flatMap((_, source) => (present[source]?.age ? [{ ...present[source].age, source }] : []));
  return { check: index, verdict, ages, outputs: present[0]?.outputs };
}

function withoutBaseline({ baseline }: WholeCheck, { message, warnings }: WholeVerdict): WholeVerdict {
  const how = 'Make it with "assay run --update-baselines", or from a run on AWS with "assay accept"';
  return {
    status: "error",
    message: [`The baseline ${baseline} does not exist. ${how}`, message].filter(Boolean).join(". "),
    warnings,
  };
}
