import type { Engine } from "../run/engine.ts";
import type { JobReport } from "../run/job.ts";
import { keys } from "../run/keys.ts";
import { type JobStep, type Plan, stepAt } from "../run/plan.ts";
import type { Host, Records } from "../run/ports.ts";
import { loadRun, type RunRecord, updateRun } from "../run/run-records.ts";
import { type Copy, isTable, type ProtectionWork, type SavedCopy, titleOf } from "./model.ts";

const PARTITION = "protected";

/** Written once its copy is whole, before its test begins, and deleted once it is restored. */
interface Pending {
  runId: string;
  test: number;
  pool: string;
  host: string;
  copy: SavedCopy;
}

const recordKey = ({ key }: Copy): string => key.replaceAll("/", "-");

async function allPending(records: Records): Promise<Pending[]> {
  return (await records.query<Pending>(PARTITION)).map(({ value }) => value);
}

function reaches(plan: Plan, { protection }: JobStep, host: Host | undefined, pending: Pending): boolean {
  if (protection?.deed === "recover" && protection.connection === pending.copy.connection) return true;
  // A local store has one machine, whose name can change with its network.
  return plan.folder.kind === "in-place" || pending.host === host?.id;
}

export const protects = ({ steps }: Plan): boolean =>
  steps.some((step) => step.kind === "job" && step.protection?.deed === "save");

/** The runs that have copies pending on the hosts or connections of this plan. */
export async function runsPendingFor(records: Records, plan: Plan, hosts: Record<string, Host>): Promise<string[]> {
  const jobs = plan.steps.filter((step) => step.kind === "job");
  const pending = jobs.length > 0 ? await allPending(records) : [];
  const reached = pending.filter((each) => jobs.some((job) => reaches(plan, job, hosts[job.pool], each)));
  return [...new Set(reached.map(({ runId }) => runId))];
}

function copiesOf(runId: string, index: number, { protection }: JobStep): Copy[] {
  const copies: Copy[] = [];
  for (const each of protection?.deed === "save" ? protection.protections : []) {
    const connection = isTable(each) ? each.connection : undefined;
    const shared = connection === undefined ? undefined : copies.find((copy) => copy.connection === connection);
    if (shared) shared.protections.push(each);
    else copies.push({ key: keys.savedCopy(runId, index, copies.length), connection, protections: [each] });
  }
  return copies;
}

/** For a run that has the lease on protection, so that whatever another run has pending was left behind. */
export async function protectionWork(
  { records, objects }: Engine,
  run: RunRecord,
  plan: Plan,
  index: number,
): Promise<ProtectionWork> {
  const step = stepAt(plan, index, "job");
  const work: ProtectionWork = { recover: [], save: copiesOf(run.id, index, step), saved: [], restore: [] };
  for (const pending of await allPending(records)) {
    const { runId, test, pool, copy } = pending;
    if (runId === run.id) {
      if (test !== step.test || pool !== step.pool) continue;
      work[step.protection?.deed === "restore" ? "restore" : "saved"].push(copy);
    } else if (!step.closing && reaches(plan, step, run.control.hosts[step.pool], pending)) {
      // Deleting a copy is how a person gives its restoring up. The oldest state is put back last.
      if ((await objects.list(copy.key)).some(({ key }) => key === copy.key)) work.recover.unshift(copy);
      else await records.delete(PARTITION, recordKey(copy));
    }
  }
  return work;
}

/** Also after a fault, which keeps what was done before it. */
export async function recordProtection(
  { records, objects }: Engine,
  runId: string,
  plan: Plan,
  index: number,
  { protection }: JobReport,
): Promise<void> {
  if (!protection) return;
  const step = stepAt(plan, index, "job");
  const { test, pool } = step;
  const host = (await loadRun(records, runId)).control.hosts[pool];
  const saved = copiesOf(runId, index, step).flatMap((copy) => {
    const digest = protection.saved[copy.key];
    const value = { runId, test, pool, host: host?.id, copy: { ...copy, digest } };
    return digest ? { key: recordKey(copy), value } : [];
  });
  await records.put(PARTITION, saved);

  for (const pending of protection.restored.length > 0 ? await allPending(records) : []) {
    const { copy } = pending;
    if (!protection.restored.includes(copy.key) || !reaches(plan, step, host, pending)) continue;
    if (pending.runId !== runId) {
      const titles = copy.protections.map(titleOf);
      await updateRun(records, runId, (run) => ({
        ...run,
        recovered: [...new Set([...(run.recovered ?? []), ...titles])],
      }));
    }
    await records.delete(PARTITION, recordKey(copy));
    // A copy that stays is never read again.
    await objects.delete(copy.key).catch(() => {});
  }
}
