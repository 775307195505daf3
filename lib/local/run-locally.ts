import { rm } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import definition from "../../statemachines/run.asl.json" with { type: "json" };
import type { ReadSecret } from "../config/secrets.ts";
import { codeOf } from "../errors.ts";
import { requestCancel } from "../run/cancel-run.ts";
import { type Cursor, type Engine, systemClock } from "../run/engine.ts";
import type { Job } from "../run/job.ts";
import { readJson, requireJson } from "../run/json-objects.ts";
import { keys } from "../run/keys.ts";
import { type NewRun, openRun } from "../run/open-run.ts";
import type { Objects } from "../run/ports.ts";
import type { RunResult } from "../run/result.ts";
import { DIED, type EarlyEnd, type RunRecord } from "../run/run-records.ts";
import { runStep, type StepInput } from "../run/steps/index.ts";
import { type ObserveInput, type Observing, observe } from "../run/steps/observe.ts";
import { sweep } from "../run/sweep.ts";
import { marksInPlace } from "./file-marks.ts";
import { execute, type World } from "./state-machine.ts";
import { localStores, STORE_FOLDERS } from "./stores.ts";
import { ThisMachine } from "./this-machine.ts";

export interface LocalOptions {
  /** The folder that stands for the bucket and the table. */
  out: string;
  /** Other files that the command writes, and that are therefore no inputs. */
  written?: string[];
  /** Of runs with processes at once, among all that share `out`. */
  limit?: number;
  fme?: string;
  config: Engine["config"];
  readSecret: ReadSecret;
  /** The agent. */
  runJob(
    job: Job,
    context: { objects: Objects; readSecret: ReadSecret; workRoot: string; signal: AbortSignal },
  ): Promise<void>;
  datasets: Observing["datasets"];
  buckets: Observing["buckets"];
  listener?: Engine["listener"];
  /** Cancels the run. */
  signal: AbortSignal;
}

/** Asking costs little here. */
const QUEUE_SPEED_UP = 12;
const NEVER = new AbortController().signal;

/** Runs the state machine and the steps that AWS runs, over a folder and this machine. */
export async function runLocally(run: Omit<NewRun, "owner">, options: LocalOptions): Promise<RunResult> {
  const { signal, listener, datasets, config, readSecret } = options;
  const { objects, records } = localStores(options.out);
  const workRoot = path.resolve(options.out, "work");
  const hosts = new ThisMachine(
    async (runId, step, stop) => {
      const job = await requireJson<Job>(objects, keys.job(runId, step));
      await options.runJob(job, { objects, readSecret, workRoot, signal: job.isClosing ? NEVER : stop });
    },
    { fme: options.fme, limit: options.limit ?? Infinity },
  );
  const launched: Cursor[] = [];
  const executions = {
    async launch(cursor: Cursor): Promise<void> {
      if (!launched.some(({ part }) => part === cursor.part)) launched.push(cursor);
    },
    abandoned,
    // Another command's run had its own configuration and environment.
    canResume: ({ id }: RunRecord): boolean => id === run.id,
  };
  const own = [...STORE_FOLDERS.map((name) => path.join(options.out, name)), ...(options.written ?? [])].map((each) =>
    path.resolve(each),
  );
  const engine: Engine = {
    config,
    objects,
    records,
    hosts,
    executions,
    clock: systemClock,
    listener,
    marksInPlace: (summary, plan) => marksInPlace(summary, plan, own),
  };

  await sweep({ ...engine, listener: undefined });
  await openRun(engine, { ...run, owner: { machine: hostname(), pid: process.pid } });

  // The run is marked first, so that what the stop causes is not taken for a fault.
  const reading = new AbortController();
  const cancel = async (): Promise<void> => {
    await requestCancel(engine, run.id, "The run was interrupted", run.trigger.by).catch(() => undefined);
    reading.abort();
    await hosts.stopAll();
  };
  if (signal.aborted) await cancel();
  signal.addEventListener("abort", cancel);

  let firstError: unknown;
  const world: World = {
    invoke: (resource, payload) => {
      const observing = {
        objects,
        clock: systemClock,
        datasets,
        buckets: options.buckets,
        connections: config.connections,
        readSecret,
        signal: reading.signal,
      };
      const call =
        resource === "${CheckFunction}"
          ? observe(observing, payload as ObserveInput)
          : runStep(engine, payload as StepInput);
      return call.catch((error: unknown) => {
        firstError ??= error;
        throw error;
      });
    },
    wait: (state, seconds) => {
      if (state === "Wait for the host") {
        // After a cancel, only closing steps are waited for.
        return pause(seconds, reading.signal.aborted ? NEVER : reading.signal, hosts.idle);
      }
      return pause(state === "Wait in the queue" ? seconds / QUEUE_SPEED_UP : seconds, reading.signal);
    },
  };
  try {
    // A failed execution has closed its run if it could: the result says whether.
    for (const cursor of launched) await execute(definition, cursor, world).catch((error) => (firstError ??= error));
  } finally {
    signal.removeEventListener("abort", cancel);
    await hosts.stopAll();
    await rm(path.join(workRoot, run.id), { recursive: true, force: true }).catch(() => undefined);
  }
  const result = await readJson<RunResult>(objects, keys.result(run.id));
  if (!result) throw firstError;
  return result;
}

function pause(seconds: number, signal: AbortSignal, wake?: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : seconds * 1000);
    signal.addEventListener("abort", end);
    wake?.then(end);
  });
}

async function abandoned({ control: { owner, aliveUntilMs } }: RunRecord): Promise<EarlyEnd | undefined> {
  if (Date.now() > aliveUntilMs) return DIED;
  try {
    if (owner?.machine === hostname()) process.kill(owner.pid, 0);
    return undefined;
  } catch (error) {
    return codeOf(error) === "ESRCH" ? DIED : undefined;
  }
}
