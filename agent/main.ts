import { existsSync } from "node:fs";
import path from "node:path";
import { hostObjects } from "../lib/aws/host-objects.ts";
import { readOwnParameter } from "../lib/aws/secrets.ts";
import { machineSecrets } from "../lib/config/secrets.ts";
import type { Examination } from "../lib/doctor/examination.ts";
import { messageOf } from "../lib/errors.ts";
import type { Job } from "../lib/run/job.ts";
import { requireJson } from "../lib/run/json-objects.ts";
import { keys } from "../lib/run/keys.ts";
import { examine } from "./examine.ts";
import { runJob } from "./run-job.ts";
import { clearFolder, clearOldFolders, makeWorkRoot, workRootIn } from "./work-folders.ts";

function homeFolder(): string {
  if (process.env.ASSAY_HOME) return path.resolve(process.env.ASSAY_HOME);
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
  const job = await requireJson<Job | Examination>(objects, keys.job(runId, Number(step)));
  const readSecret = machineSecrets((parameter) => readOwnParameter(parameter, region));
  const home = homeFolder();
  if ("examine" in job) return examine(job, { objects, readSecret, home });

  const workRoot = workRootIn(home);
  if (!existsSync(path.join(workRoot, runId))) await makeWorkRoot(home);
  await clearOldFolders(workRoot, objects, runId);
  await runJob(job, { objects, readSecret, workRoot, home, signal: controller.signal });
  await clearFolder(workRoot, runId).catch(() => {});
}

// Only 0 and 1 leave here: SSM takes some other exit codes for orders, such as to reboot.
try {
  await main(process.argv.slice(2));
  process.exit(0);
} catch (error) {
  process.stderr.write(`Assay's agent failed: ${messageOf(error)}\n`);
  process.exit(1);
}
