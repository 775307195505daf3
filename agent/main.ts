import path from "node:path";
import { hostObjects } from "../lib/aws/host-objects.ts";
import { readOwnParameter } from "../lib/aws/secrets.ts";
import { machineSecrets } from "../lib/config/secrets.ts";
import { messageOf } from "../lib/errors.ts";
import type { Job } from "../lib/run/job.ts";
import { requireJson } from "../lib/run/json-objects.ts";
import { keys } from "../lib/run/keys.ts";
import { runJob } from "./run-job.ts";

function homeFolder(): string {
  if (process.env.ASSAY_HOME) return process.env.ASSAY_HOME;
  return process.platform === "win32"
    ? path.join(process.env.ProgramData ?? "C:\\ProgramData", "Assay")
    : "/var/lib/assay";
}

async function main([region, bucket, name]: string[]): Promise<void> {
  const [runId, step] = name?.split("/") ?? [];
  if (!region || !bucket || !runId || !step) throw new Error("usage: node agent.mjs REGION BUCKET RUN/STEP");
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => controller.abort());
  const objects = hostObjects(region, bucket);
  const job = await requireJson<Job>(objects, keys.job(runId, Number(step)));
  const readSecret = machineSecrets((parameter) => readOwnParameter(parameter, region));
  await runJob(job, { objects, readSecret, workRoot: path.join(homeFolder(), "work"), signal: controller.signal });
}

// Only 0 and 1 leave here: SSM takes some other exit codes for orders, such as to reboot.
try {
  await main(process.argv.slice(2));
  process.exit(0);
} catch (error) {
  process.stderr.write(`Assay's agent failed: ${messageOf(error)}\n`);
  process.exit(1);
}
