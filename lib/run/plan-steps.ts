import { connectionNamed } from "../config/connections.ts";
import { copybookFilesOf } from "../datasets/cobol/copybook-files.ts";
import { isRemote } from "../gateway/types.ts";
import { protectionPools, protectionSteps, recoverySteps } from "../protection/plan.ts";
import { sourcesIn } from "../scenario/check-sources.ts";
import type { Hook, Process, Test } from "../scenario/model.ts";
import { needsFreshSecond } from "./bucket-sources.ts";
import type { CollectRequest } from "./job.ts";
import { type JobStep, NO_TEST, type Reading, type Step } from "./plan.ts";
import { hookPlanner } from "./plan-hooks.ts";
import { type Planning, type Spools, suppliesOf } from "./plan-readings.ts";

/** An inline Map state takes no more at once. */
const MAX_LANES = 40;

/** Lays a scenario's tests out as waits, visits to hosts and checks. */
export function planSteps(tests: Test[], planning: Planning, hooks?: Hook[]): Step[] {
  if (!tests.some(({ enabled }) => enabled)) return [];
  const poolOf = ({ host, program, place }: Process, instead?: string): string => {
    const { connection } = program.kind === "component" ? program.settings : isRemote(program) ? program : {};
    const named =
      host ?? (connection === undefined ? undefined : connectionNamed(planning.connections, connection)?.via);
    return named === undefined && instead !== undefined ? instead : planning.poolOf(named, place);
  };
  const runHooks = hookPlanner(NO_TEST, { hooks }, poolOf);
  const steps: Step[] = recoverySteps(tests, planning, poolOf);
  const begin = steps.length;
  steps.push(...runHooks({ when: "before-all" }));
  const spools: Spools = new Map();
  let lastPool: string | undefined;
  for (const [index, test] of tests.entries()) {
    // A test that is left out must not leave an earlier process of the same id in its place.
    for (const { id = "" } of test.processes) spools.delete(id);
    if (!test.enabled) continue;
    const hooksAt = hookPlanner(index, test, poolOf);
    const protectedOn = protectionPools(test, planning, poolOf);
    const { saving, restoring } = protectionSteps(index, protectedOn, steps.length);
    const opening = steps.push(...saving);
    steps.push(...hooksAt({ when: "before-each" }));
    // What a hook has written is on its host, and not in the snapshot.
    lastPool ??= steps.findLast((step): step is JobStep => step.kind === "job" && step.hook !== undefined)?.pool;
    if (needsFreshSecond(test)) steps.push({ kind: "wait", test: index, seconds: 1 });
    const first = steps.length;
    for (const [number, process] of test.processes.entries()) {
      const connection = isRemote(process.program) ? process.program.connection : undefined;
      lastPool = poolOf(process);
      const start = steps.length;
      steps.push(...hooksAt({ when: "before-process", process: number }, lastPool));
      steps.push(...processSteps(process, { test: index, pool: lastPool, process: number }));
      const step = steps.findLastIndex((each) => each.kind === "job" && each.work.process);
      steps.push(...hooksAt({ when: "after-process", process: number, opening: start }, lastPool));
      if (connection === undefined || process.id === undefined) continue;
      spools.set(process.id, { connection, pool: lastPool, step });
    }
    const readings = suppliesOf(test, lastPool, { ...planning, spools, protectedOn }).map(
      ({ supply, ...users }): Reading => {
        if (supply.kind !== "pool") return { ...users, from: supply };
        const { pool, request } = supply;
        return { ...users, from: collect(steps, index, pool, request), since: startOn(pool, steps, first, test) };
      },
    );
    const copybooks = sourcesIn([test]).flatMap((source) =>
      source.type === "datafile" ? copybookFilesOf(source) : [],
    );
    for (const check of test.checks) {
      if (check.kind === "call" && "baseline" in check) copybooks.push({ path: check.baseline, companions: [] });
    }
    if (test.checks.length > 0) steps.push({ kind: "check", test: index, lanes: lanesOf(readings), copybooks });
    steps.push(...hooksAt({ when: "after-each", opening }), ...restoring);
  }
  return [...steps, ...runHooks({ when: "after-all", opening: begin })];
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

/** Rides on a job of the test that nothing but collecting follows, and so saves a command. */
function collect(steps: Step[], test: number, pool: string, request: CollectRequest): Reading["from"] {
  for (let step = steps.length - 1; ; step--) {
    const job = steps[step];
    if (job?.kind !== "job" || job.test !== test || job.hook !== undefined || job.protection) break;
    if (job.pool === pool) return { kind: "host", step, index: job.work.collect.push(request) - 1 };
    if (job.process !== undefined) break;
  }
  steps.push({ kind: "job", test, pool, work: { ...NO_WORK, collect: [request] } });
  return { kind: "host", step: steps.length - 1, index: 0 };
}

function startOn(pool: string, steps: Step[], first: number, test: Test): Reading["since"] {
  const waitedSeconds = test.processes[0]?.waitBeforeSeconds;
  if (waitedSeconds === undefined) return undefined;
  const step = steps.findIndex((each, index) => index >= first && each.kind === "job" && each.process === 0);
  return (steps[step] as JobStep).pool === pool ? { step, waitedSeconds } : undefined;
}

/**
 * What one check reads shares a lane. So do a connection's queries, so that a test has one session on its server at a
 * time.
 */
function lanesOf(readings: Reading[]): Reading[][] {
  const groups = new Set<Reading[]>();
  const groupOf = new Map<string | number, Reading[]>();
  const bondsOf = ({ from, slots }: Reading): (string | number)[] => [
    ...slots.map(([check]) => check),
    ...(from.kind === "connection" ? [from.request.connection] : []),
  ];
  for (const reading of readings) {
    const joined = new Set(
      bondsOf(reading).flatMap((bond) => (groupOf.has(bond) ? [groupOf.get(bond) as Reading[]] : [])),
    );
    const group = [...[...joined].flat(), reading];
    for (const each of joined) groups.delete(each);
    groups.add(group);
    for (const bond of group.flatMap(bondsOf)) groupOf.set(bond, group);
  }
  const count = Math.min(MAX_LANES, groups.size);
  return Array.from({ length: count }, (_, lane) =>
    [...groups].filter((_group, index) => index % count === lane).flat(),
  );
}
