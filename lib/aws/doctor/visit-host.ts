import { randomBytes } from "node:crypto";
import { DOCTOR_ID_PREFIX, type Examination, type ExaminationReport } from "../../doctor/examination.ts";
import { ANSWER_SECONDS, type Finding, problem, reasonOf, within } from "../../doctor/finding.ts";
import { INSTALL_NODE } from "../../doctor/node.ts";
import type { Manifest } from "../../run/job.ts";
import { readJson, writeJson } from "../../run/json-objects.ts";
import { keys } from "../../run/keys.ts";
import type { Host, Objects } from "../../run/ports.ts";
import type { Cloud } from "../cloud.ts";
import { CHECK_ACCESS } from "./stack.ts";

export const JOB_CHECK = "job";
const STEP = 0;
/** SSM throttles those who poll many commands each second. */
const LONGEST_POLL_MS = 5000;

/** Gives the id of a pretended run, which has an input for a host or a Lambda to read. */
export async function openProbe(objects: Objects): Promise<string> {
  const runId = DOCTOR_ID_PREFIX + randomBytes(6).toString("hex");
  await within(ANSWER_SECONDS, writeJson(objects, keys.manifest(runId), { files: [] } satisfies Manifest));
  return runId;
}

/** Sends the agent to a host as a run does, and gives what it found, or the one problem that kept it from saying. */
export async function visitHost(
  cloud: Cloud,
  host: Host,
  examine: Examination["examine"],
  seconds: number,
): Promise<Finding[]> {
  try {
    return await within(seconds + 2 * ANSWER_SECONDS, sendAndWait(cloud, host, examine, seconds));
  } catch (error) {
    return [problem(JOB_CHECK, reasonOf(error), CHECK_ACCESS)];
  }
}

async function sendAndWait(
  { objects, hosts, clock }: Cloud,
  host: Host,
  examine: Examination["examine"],
  seconds: number,
): Promise<Finding[]> {
  const runId = await openProbe(objects);
  await writeJson(objects, keys.job(runId, STEP), {
    formatVersion: 1,
    runId,
    step: STEP,
    examine,
  } satisfies Examination);
  const commandId = await hosts.send(host, runId, STEP);
  const endMs = clock.now() + seconds * 1000;
  for (let delayMs = 500; clock.now() < endMs; delayMs = Math.min(LONGEST_POLL_MS, delayMs * 1.5)) {
    await clock.sleep(Math.min(delayMs, endMs - clock.now()));
    // In this order, since the report lands before the command ends.
    const status = await hosts.status(host, commandId);
    const report = await readJson<ExaminationReport>(objects, keys.jobReport(runId, STEP));
    if (report) return report.findings;
    if (status.state === "ended") return [problem(JOB_CHECK, `no report came: ${status.detail}`, fixOf(status.detail))];
  }
  await hosts.cancel(host, commandId);
  const fix =
    "Check that the host reaches S3, and restart its SSM agent. One that is busy with 5 commands takes no more; --timeout waits longer.";
  return [problem(JOB_CHECK, `no report came within ${seconds} s`, fix)];
}

function fixOf(detail: string): string {
  if (/Install Node|SyntaxError|bad option|exit code 127/.test(detail)) {
    return `${INSTALL_NODE}, and restart the SSM agent so that it sees it.`;
  }
  return "Attach the stack's HostPolicy to the host's role, and give the host a route to S3.";
}
