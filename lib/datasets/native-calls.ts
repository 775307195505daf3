import { setTimeout as sleep } from "node:timers/promises";
import { type Worker, workerData } from "node:worker_threads";

const STOPPING = 0;
const UNDER_WAY = 1;
const POLL_MS = 10;

/** Shared between a worker and its owner, who passes it as `workerData.nativeCalls`. */
export type NativeCalls = Int32Array;

export const newNativeCalls = (): NativeCalls => new Int32Array(new SharedArrayBuffer(8));

/** Node aborts the whole process when an add-on's asynchronous call ends in a worker that is being terminated. */
export async function terminateBetweenCalls(worker: Worker, calls: NativeCalls): Promise<void> {
  Atomics.store(calls, STOPPING, 1);
  while (Atomics.load(calls, UNDER_WAY) > 0 && worker.threadId !== -1) await sleep(POLL_MS);
  await worker.terminate();
}

/** Holds off the worker's termination until `call` ends, and uses `interrupt` to hurry it. */
export async function nativeCall<T>(call: () => Promise<T>, interrupt?: () => void): Promise<T> {
  const calls: NativeCalls | undefined = workerData?.nativeCalls;
  if (!calls) return call();
  const isStopping = (): boolean => Atomics.load(calls, STOPPING) === 1;
  const watch = setInterval(() => isStopping() && interrupt?.(), POLL_MS);
  Atomics.add(calls, UNDER_WAY, 1);
  try {
    if (isStopping()) throw new Error("The reader was stopped");
    return await call();
  } finally {
    clearInterval(watch);
    Atomics.sub(calls, UNDER_WAY, 1);
  }
}
