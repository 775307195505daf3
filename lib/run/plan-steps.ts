import { companionsOf } from "../datasets/catalog.ts";
import { isAbsoluteAnywhere, withForwardSlashes } from "../files/paths.ts";
import type { Place, Process, Source, Test } from "../scenario/model.ts";
import type { CollectRequest } from "./job.ts";
import type { JobStep, Reading, Step } from "./plan.ts";

/** An inline Map state takes no more at once. */
const MAX_LANES = 40;

export interface Planning {
  /** The pool for a `host` attribute, or for its absence. */
  poolOf(host: string | undefined, place: Place): string;
  /** Whether a relative path can be read without a host, as long as no process has run. */
  hasSnapshot: boolean;
}

/** Lays a scenario's tests out as waits, visits to hosts and checks. */
export function planSteps(tests: Test[], planning: Planning): Step[] {
  const steps: Step[] = [];
  let lastPool: string | undefined;
  for (const [index, test] of tests.entries()) {
    if (!test.enabled) continue;
    const first = steps.length;
    for (const [number, process] of test.processes.entries()) {
      lastPool = planning.poolOf(process.host, process.place);
      steps.push(...processSteps(process, { test: index, pool: lastPool, process: number }));
    }
    const readings = datasetsOf(test, lastPool, planning).map(({ pool, request, checks }): Reading => {
      if (pool === undefined) return { checks, from: { kind: "snapshot", request } };
      return { checks, from: collect(steps, index, pool, request), since: startOn(pool, steps, first, test) };
    });
    if (readings.length > 0) steps.push({ kind: "check", test: index, lanes: lanesOf(readings) });
  }
  return steps;
}

const NO_WORK = { deleteBefore: [], deleteAfter: [] };

function processSteps(process: Process, where: Pick<JobStep, "test" | "pool" | "process">): Step[] {
  const { program, parameters, timeoutSeconds, copyLogTo, deleteBefore, deleteAfter } = process;
  const wait = (seconds: number): Step[] => (seconds > 0 ? [{ kind: "wait", test: where.test, seconds }] : []);
  const job = (work: Partial<JobStep["work"]>): Step => ({
    kind: "job",
    ...where,
    work: { ...NO_WORK, collect: [], ...work },
  });
  const run = { deleteBefore, process: { program, parameters, timeoutSeconds, copyLogTo } };
  if (process.waitAfterSeconds === 0) return [...wait(process.waitBeforeSeconds), job({ ...run, deleteAfter })];
  return [
    ...wait(process.waitBeforeSeconds),
    job(run),
    ...wait(process.waitAfterSeconds),
    ...(deleteAfter.length > 0 ? [job({ deleteAfter })] : []),
  ];
}

interface Dataset {
  pool: string | undefined;
  request: CollectRequest;
  checks: number[];
}

function datasetsOf(test: Test, lastPool: string | undefined, planning: Planning): Dataset[] {
  const datasets = new Map<string, Dataset>();
  for (const [index, { source }] of test.checks.entries()) {
    const pool = poolToRead(source, lastPool, planning);
    const name = JSON.stringify([pool, withForwardSlashes(source.dataset).replace(/^(\.\/)+/, "")]);
    const dataset = datasets.get(name) ?? {
      pool,
      request: { path: source.dataset, companions: [], contents: false },
      checks: [],
    };
    datasets.set(name, dataset);
    dataset.checks.push(index);
    dataset.request.contents ||= source.type !== "file";
    if (source.type === "datafile" || source.type === "database") {
      const companions = companionsOf(source.dataset, source.format);
      dataset.request.companions = [...new Set([...dataset.request.companions, ...companions])];
    }
  }
  return [...datasets.values()];
}

function poolToRead(source: Source, lastPool: string | undefined, planning: Planning): string | undefined {
  if (source.host !== undefined) return planning.poolOf(source.host, source.place);
  if (lastPool !== undefined) return lastPool;
  return planning.hasSnapshot && !isAbsoluteAnywhere(source.dataset)
    ? undefined
    : planning.poolOf(undefined, source.place);
}

/** Rides on a job of the test that nothing but collecting follows, and so saves a command. */
function collect(steps: Step[], test: number, pool: string, request: CollectRequest): Reading["from"] {
  for (let step = steps.length - 1; ; step--) {
    const job = steps[step];
    if (job?.kind !== "job" || job.test !== test) break;
    if (job.pool === pool) return { kind: "host", step, index: job.work.collect.push(request) - 1 };
    if (job.process !== undefined) break;
  }
  steps.push({ kind: "job", test, pool, work: { ...NO_WORK, collect: [request] } });
  return { kind: "host", step: steps.length - 1, index: 0 };
}

function startOn(pool: string, steps: Step[], first: number, test: Test): Reading["since"] {
  const waitedSeconds = test.processes[0]?.waitBeforeSeconds;
  if (waitedSeconds === undefined) return undefined;
  const step = waitedSeconds > 0 ? first + 1 : first;
  return (steps[step] as JobStep).pool === pool ? { step, waitedSeconds } : undefined;
}

function lanesOf(readings: Reading[]): Reading[][] {
  const count = Math.min(MAX_LANES, readings.length);
  return Array.from({ length: count }, (_, lane) => readings.filter((_reading, index) => index % count === lane));
}
