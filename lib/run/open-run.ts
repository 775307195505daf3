import { auditStart } from "../audit/trail.ts";
import { type Cursor, type Engine, timeOf } from "./engine.ts";
import { writeJson } from "./json-objects.ts";
import { keys } from "./keys.ts";
import { type RunRequest, scenarioIdOf } from "./request.ts";
import { FORMAT_VERSION, type Trigger } from "./result.ts";
import {
  type Control,
  findRun,
  isEnding,
  loadRun,
  partitions,
  type RunRecord,
  SILENCE_LIMIT_MS,
} from "./run-records.ts";

export interface NewRun {
  id: string;
  /** The scenario's name in reports. */
  scenario: string;
  text: Uint8Array;
  trigger: Trigger;
  request: RunRequest;
  /** Puts files into the snapshot before the run starts, and says what it put. */
  place?(runId: string): Promise<RunRequest["placed"]>;
  owner?: Control["owner"];
}

/** Makes a run visible and starts it. Doing so twice with one id gives one run. */
export async function openRun(engine: Omit<Engine, "hosts">, run: NewRun): Promise<void> {
  const { objects, records, clock } = engine;
  const existing = await findRun(records, run.id);
  if (existing && (isEnding(existing) || existing.control.part > 0)) return;
  if (!existing) {
    const request = { ...run.request, placed: await run.place?.(run.id) };
    await Promise.all([
      objects.write(keys.scenario(run.id), run.text),
      writeJson(objects, keys.request(run.id), request),
      records.put(partitions.open, [{ key: run.id, value: { sinceMs: clock.now() } }]),
    ]);
    const record: RunRecord = {
      formatVersion: FORMAT_VERSION,
      id: run.id,
      status: "queued",
      scenario: run.scenario,
      scenarioId: scenarioIdOf(run.request.origin),
      trigger: run.trigger,
      createdAt: timeOf(clock),
      control: { part: 0, aliveUntilMs: clock.now() + SILENCE_LIMIT_MS, hosts: {}, owner: run.owner },
    };
    await records.swap(partitions.runs, run.id, record, undefined);
  }
  await auditStart(records, existing ?? (await loadRun(records, run.id)));
  const first: Cursor = { runId: run.id, next: "prepare", step: 0, seconds: 0, lanes: [], part: 0, events: 0 };
  await engine.executions.launch(first);
}
