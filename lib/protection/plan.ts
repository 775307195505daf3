import { connectionNamed, hasConnection } from "../config/connections.ts";
import { type JobStep, NO_TEST } from "../run/plan.ts";
import type { Planning } from "../run/plan-readings.ts";
import { sourcesIn } from "../scenario/check-sources.ts";
import type { Process, Test } from "../scenario/model.ts";
import { isTable, type Protection, titleOf } from "./model.ts";

type PoolOf = (process: Process) => string;

const MAX_TITLE = 120;
const noWork = (): JobStep["work"] => ({ deleteBefore: [], deleteAfter: [], collect: [] });

/** The host that it or its connection names, or else that of the test's first process. */
export function protectionPools(test: Test, planning: Planning, ofProcess: PoolOf): Map<Protection, string> {
  const [first] = test.processes;
  return new Map(
    test.protections?.map((each) => {
      const named = isTable(each) ? connectionNamed(planning.connections, each.connection)?.via : each.host;
      return [each, named === undefined && first ? ofProcess(first) : planning.poolOf(named, each.place)];
    }),
  );
}

/** A job on each pool that saves, of which the first will have the index `opening`, and those that close them. */
export function protectionSteps(
  test: number,
  pools: Map<Protection, string>,
  opening: number,
): { saving: JobStep[]; restoring: JobStep[] } {
  const jobs = [...new Set(pools.values())].map((pool, index): [JobStep, JobStep] => {
    const protections = [...pools.keys()].filter((each) => pools.get(each) === pool);
    const title = `restoring ${protections.map(titleOf).join(", ").slice(0, MAX_TITLE)}`;
    const job = { kind: "job", test, pool } as const;
    return [
      { ...job, work: noWork(), protection: { deed: "save", protections } },
      { ...job, work: noWork(), protection: { deed: "restore" }, closing: { opening: opening + index, title } },
    ];
  });
  return { saving: jobs.map(([save]) => save), restoring: jobs.map(([, restore]) => restore).reverse() };
}

/** A check may ask a server with no host between, so a job comes first to restore what a dead run has left there. */
export function recoverySteps(all: Test[], planning: Planning, ofProcess: PoolOf): JobStep[] {
  const tests = all.filter(({ enabled }) => enabled);
  const [first] = tests.flatMap(({ processes }) => processes);
  const uses = [
    ...tests.flatMap(({ protections = [] }) => protections.filter(isTable)),
    ...sourcesIn(tests).filter(hasConnection),
  ];
  return [...new Map(uses.map(({ connection, place }) => [connection, place]))].flatMap(([name, place]): JobStep[] => {
    const connection = connectionNamed(planning.connections, name);
    if (connection?.type !== "postgres" || !connection.writable) return [];
    const pool = connection.via === undefined && first ? ofProcess(first) : planning.poolOf(connection.via, place);
    return [{ kind: "job", test: NO_TEST, pool, work: noWork(), protection: { deed: "recover", connection: name } }];
  });
}
