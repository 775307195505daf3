import { spawnSync } from "node:child_process";
import type { Side } from "./workload.ts";

export interface Measure {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

export function measure(side: Side, folder: string): Measure & { answer: string } {
  const args = ["--import", new URL("./usage.mjs", import.meta.url).href, ...side.args];
  const start = performance.now();
  const { status, signal, error, stdout, stderr, output } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== (side.exitCode ?? 0)) {
    throw new Error(`${side.name} ended with ${error ?? signal ?? status}:\n${stderr}${stdout}`);
  }
  const { userCPUTime, systemCPUTime, maxRSS }: NodeJS.ResourceUsage = JSON.parse(output[3] as string);
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { seconds, cpuSeconds, megabytes: (maxRSS * 1024) / 1e6, answer: side.answer(stdout) };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}
