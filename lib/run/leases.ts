import type { Engine } from "./engine.ts";
import type { Plan } from "./plan.ts";
import type { Records } from "./ports.ts";

/** Something that only so many runs may have at once: a scenario, or a pool of hosts. */
export interface Resource {
  name: string;
  limit: number;
}

export type Turn =
  | { slot: number }
  /** `blockers` are the runs to look at, in case they have died. */
  | { ahead: number; blockers: string[] };

interface Lease {
  runId: string;
}

/** How far down a queue a run looks for itself. */
const QUEUE_VIEW = 100;

const slotsOf = (name: string): string => `lease#${name}`;
const queueOf = (name: string): string => `queue#${name}`;

export const scenarioResource = (plan: Plan): string => `scenario#${plan.scenarioId}`;
/** One for all, since two pools or two connections may lead to the same data. */
export const PROTECTION_RESOURCE = "protection";
export const poolResource = (pool: string): string => `pool#${pool}`;

/**
 * Takes a slot, or a place in the queue. Slots exclude, by a conditional write each. The queue only keeps the order,
 * and spares the slots a stampede.
 */
export async function takeTurn(records: Records, { name, limit }: Resource, runId: string): Promise<Turn> {
  const held = await records.query<Lease>(slotsOf(name));
  const mine = held.find(({ value }) => value.runId === runId);
  const queue = (await records.query(queueOf(name), { limit: QUEUE_VIEW })).map(({ key }) => key);
  const ahead = queue.filter((other) => other < runId);
  const free = Array.from({ length: limit }, (_, slot) => slot).filter(
    (slot) => !held.some(({ key }) => key === String(slot)),
  );
  let slot = mine && Number(mine.key);
  for (const candidate of free.slice(ahead.length)) {
    if (slot !== undefined) break;
    if (await records.swap(slotsOf(name), String(candidate), { runId }, undefined)) slot = candidate;
  }
  if (slot !== undefined) {
    if (queue.includes(runId)) await records.delete(queueOf(name), runId);
    return { slot };
  }
  if (!queue.includes(runId)) await records.put(queueOf(name), [{ key: runId, value: { runId } }]);
  const holders = ahead.length === 0 ? held.map(({ value }) => value.runId) : [];
  return { ahead: ahead.length, blockers: [...ahead.slice(0, 1), ...holders] };
}

export async function leave(records: Records, name: string, runId: string): Promise<void> {
  await records.delete(queueOf(name), runId);
  for (const { key, value, revision } of await records.query<Lease>(slotsOf(name))) {
    if (value.runId === runId) await records.delete(slotsOf(name), key, revision);
  }
}

export async function releaseAll(engine: Engine, runId: string, plan: Plan, protects = false): Promise<void> {
  const names = [scenarioResource(plan), ...plan.pools.map(poolResource), ...(protects ? [PROTECTION_RESOURCE] : [])];
  await Promise.all(names.map((name) => leave(engine.records, name, runId)));
}
