import { protects, runsPendingFor } from "../../protection/pending.ts";
import { type Cursor, type Engine, timeOf } from "../engine.ts";
import { finishIfAbandoned } from "../finish-run.ts";
import { leave, PROTECTION_RESOURCE, poolResource, type Resource, scenarioResource, takeTurn } from "../leases.ts";
import { loadPlan, type Plan } from "../plan.ts";
import type { Host } from "../ports.ts";
import { amendRun, endEarly, isEnding, loadRun, type RunRecord } from "../run-records.ts";
import { enter, toPublish, turn } from "./cursor.ts";

/** A host that has just been started takes minutes to register. */
const HOST_WAIT_MS = 5 * 60_000;
const HOST_RETRY_SECONDS = 30;

/** Takes the scenario, then its pools, then protection, in one order for all runs, so that no two wait for each other. */
export async function takeLeases(engine: Engine, cursor: Cursor): Promise<Cursor> {
  const plan = await loadPlan(engine, cursor.runId);
  const run = await loadRun(engine.records, cursor.runId);
  if (isEnding(run)) return toPublish(cursor);

  const scenario = await acquire(engine, { name: scenarioResource(plan), limit: 1 }, run.id);
  if ("ahead" in scenario) return queue(engine, cursor, run, scenario.ahead, "an earlier run of this scenario");

  const hosts: Record<string, Host> = {};
  for (const pool of plan.pools) {
    const { limit } = engine.hosts.pool(pool);
    const lease = limit === Infinity ? { slot: 0 } : await acquire(engine, { name: poolResource(pool), limit }, run.id);
    if ("ahead" in lease) return queue(engine, cursor, run, lease.ahead / limit, `a free host in pool ${pool}`);
    const online = await engine.hosts.online(pool);
    const host = online[lease.slot % online.length];
    if (!host) return awaitHost(engine, cursor, run, pool);
    hosts[pool] = host;
  }
  if (run.control.protects || protects(plan) || (await findsDataLeftChanged(engine, plan, hosts))) {
    await amendRun(engine.records, run.id, {}, { protects: true });
    const lease = await acquire(engine, { name: PROTECTION_RESOURCE, limit: 1 }, run.id);
    if ("ahead" in lease) return queue(engine, cursor, run, lease.ahead, "another run that protects data");
  }
  const summary = { status: "running", startedAt: run.startedAt ?? timeOf(engine.clock) } as const;
  return enter(engine, cursor, plan, 0, { summary, control: { hosts } });
}

/** What a living run protects is its own to restore. */
async function findsDataLeftChanged(engine: Engine, plan: Plan, hosts: Record<string, Host>): Promise<boolean> {
  for (const runId of await runsPendingFor(engine.records, plan, hosts)) {
    if ((await finishIfAbandoned(engine, runId)) || isEnding(await loadRun(engine.records, runId))) return true;
  }
  return false;
}

async function acquire(
  engine: Engine,
  resource: Resource,
  runId: string,
): Promise<{ slot: number } | { ahead: number }> {
  for (;;) {
    const attempt = await takeTurn(engine.records, resource, runId);
    if ("slot" in attempt) return attempt;
    let cleared = false;
    for (const blocker of attempt.blockers) {
      if (!(await finishIfAbandoned(engine, blocker))) continue;
      await leave(engine.records, resource.name, blocker);
      cleared = true;
    }
    if (!cleared) return attempt;
  }
}

/** The further back a run stands, and the longer it has stood, the less often it asks. */
function queue(engine: Engine, cursor: Cursor, run: RunRecord, turnsAhead: number, what: string): Promise<Cursor> {
  const waitedSeconds = (engine.clock.now() - Date.parse(run.createdAt)) / 1000;
  const seconds = Math.ceil(Math.min(600, (1 + turnsAhead) * Math.min(60, Math.max(3, waitedSeconds / 100))));
  // An absence that is over must not count towards a later one.
  const control = { hostlessSinceMs: undefined };
  return turn(engine, cursor, { next: "queue", seconds }, { summary: { activity: `waiting for ${what}` }, control });
}

async function awaitHost(engine: Engine, cursor: Cursor, run: RunRecord, pool: string): Promise<Cursor> {
  const hostlessSinceMs = run.control.hostlessSinceMs ?? engine.clock.now();
  if (engine.clock.now() - hostlessSinceMs < HOST_WAIT_MS) {
    const summary = { activity: `waiting for a host of pool ${pool} to come online` };
    const move = { next: "queue", seconds: HOST_RETRY_SECONDS } as const;
    return turn(engine, cursor, move, { summary, control: { hostlessSinceMs } });
  }
  const message = `No host of pool ${pool} was online for ${HOST_WAIT_MS / 60_000} minutes. Check its tags or instance ids, and that its SSM agent runs.`;
  await endEarly(engine.records, run.id, { status: "error", message });
  return toPublish(cursor);
}
