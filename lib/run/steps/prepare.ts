import { posix } from "node:path";
import { checkConnections } from "../../config/connections.ts";
import { InputError } from "../../errors.ts";
import type { Diagnostic, Scenario } from "../../scenario/model.ts";
import { parseScenario } from "../../scenario/parse.ts";
import type { Cursor, Engine } from "../engine.ts";
import type { ScenarioFolder } from "../job.ts";
import { requireJson, writeJson } from "../json-objects.ts";
import { keys } from "../keys.ts";
import { findPlan, type Plan } from "../plan.ts";
import { planSteps } from "../plan-steps.ts";
import { assignPools } from "../pools.ts";
import { type Origin, type RunRequest, SCENARIOS_PREFIX, scenarioIdOf } from "../request.ts";
import { amendRun, endEarly, loadRun } from "../run-records.ts";
import { takeSnapshot } from "../snapshot.ts";
import { toPublish } from "./cursor.ts";
import { takeLeases } from "./take-leases.ts";

const MAX_SUMMARY_TEXT = 2000;

export async function prepare(engine: Engine, cursor: Cursor): Promise<Cursor> {
  try {
    const plan = (await findPlan(engine, cursor.runId)) ?? (await makePlan(engine, cursor.runId));
    return plan.steps.length === 0 ? toPublish(cursor) : await takeLeases(engine, cursor);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await endEarly(engine.records, cursor.runId, { status: "error", message: error.message });
    return toPublish(cursor);
  }
}

async function makePlan(engine: Engine, runId: string): Promise<Plan> {
  const { objects, records } = engine;
  const [request, text, run] = await Promise.all([
    requireJson<RunRequest>(objects, keys.request(runId)),
    objects.read(keys.scenario(runId)),
    loadRun(records, runId),
  ]);
  const parsed = parseScenario(text ?? new Uint8Array(), { file: run.scenario, variables: request.variables });
  const plan = layOut(engine, request, run.scenario, checkConnections(parsed, run.scenario, engine.config.connections));
  await amendRun(records, runId, {
    project: parsed.scenario?.project?.slice(0, MAX_SUMMARY_TEXT),
    description: parsed.scenario?.description?.slice(0, MAX_SUMMARY_TEXT),
  });
  if (plan.folder.kind === "snapshot" && plan.steps.length > 0) {
    await takeSnapshot(objects, runId, plan.folder.path, plan.steps);
  }
  await writeJson(objects, keys.plan(runId), plan);
  return plan;
}

function layOut(
  engine: Engine,
  request: RunRequest,
  file: string,
  { scenario, diagnostics }: { scenario?: Scenario; diagnostics: Diagnostic[] },
): Plan {
  const folder = folderOf(request.origin);
  const scenarioId = scenarioIdOf(request.origin);
  const empty: Plan = { formatVersion: 1, scenarioId, diagnostics, folder, pools: [], tests: [], steps: [] };
  if (!scenario) return empty;
  const { poolOf, problems } = assignPools(engine.hosts, scenario, request.host);
  const { connections, ffs, hosts } = engine.config;
  const hasSnapshot = folder.kind === "snapshot";
  const ffsOf = (pool: string): string | undefined => (hasSnapshot ? hosts?.[pool]?.ffs : ffs);
  const steps = planSteps(scenario.tests, { poolOf, hasSnapshot, connections, ffsOf });
  if (problems.length > 0) {
    const errors = problems.map((problem): Diagnostic => ({ severity: "error", file, ...problem }));
    return { ...empty, diagnostics: [...diagnostics, ...errors] };
  }
  const pools = [...new Set(steps.flatMap((step) => (step.kind === "job" ? [step.pool] : [])))].sort();
  return { ...empty, fme: scenario.fme, pools, tests: scenario.tests, steps };
}

function folderOf(origin: Origin): ScenarioFolder {
  if (origin.kind === "folder") return { kind: "in-place", path: origin.base };
  const folder = posix.dirname(origin.key.slice(SCENARIOS_PREFIX.length));
  return { kind: "snapshot", path: folder === "." ? "" : folder };
}
