import { spawnSync } from "node:child_process";
import type { Side } from "./workload.ts";

export interface Measure {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

export function measure(side: Side, folder: string): Measure & { answer: string } {
  const [program, args] = side.program
    ? ["sh", ["-c", '"$@" >/dev/null && times >&3', "sh", side.program, ...side.args]]
    : [process.execPath, ["--import", new URL("./usage.mjs", import.meta.url).href, ...side.args]];
  const start = performance.now();
  const { status, signal, error, stdout, stderr, output } = spawnSync(program, args, {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== (side.exitCode ?? 0)) {
    throw new Error(`${side.name} ended with ${error ?? signal ?? status}:\n${stderr}${stdout}`);
  }
  if (side.program) {
    const times = [...(output[3] as string).matchAll(/(\d+)m([\d.]+)s/g)];
    const cpuSeconds = times.reduce((sum, [, minutes, rest]) => sum + 60 * Number(minutes) + Number(rest), 0);
    return { seconds, cpuSeconds, megabytes: Number.NaN, answer: side.answer(stdout) };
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
