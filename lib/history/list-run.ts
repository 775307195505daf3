import { auditCancel } from "../audit/trail.ts";
import type { Records } from "../run/ports.ts";
import { isFinished, type RunSummary } from "../run/result.ts";
import { updateRecord } from "../run/update-record.ts";
import type { ScenarioEntry } from "./model.ts";
import { historyPartitions } from "./queries.ts";

const RECENT_RUNS = 20;

/** Puts a run in the lists of its scenario and its project, and a cancel in the audit trail. */
export async function listRun(records: Records, run: RunSummary): Promise<void> {
  const { id, status, createdAt, durationMs, scenarioId, scenario } = run;
  const { project } = await updateRecord<ScenarioEntry>(records, historyPartitions.scenarios, scenarioId, (entry) => {
    const earlier = entry?.recent ?? [];
    if (entry && !isFinished(run) && earlier.some((each) => each.id === id)) return entry;
    const recent = [{ id, status, createdAt, durationMs }, ...earlier.filter((each) => each.id !== id)]
      .sort((one, other) => (one.id < other.id ? 1 : -1))
      .slice(0, RECENT_RUNS);
    // A scenario that could not be read stays in the project where its readers look for it.
    const named = run.project === undefined && run.startedAt === undefined ? entry : run;
    return { scenarioId, scenario, project: named?.project, description: named?.description, recent };
  });
  await auditCancel(records, run);
  const lists = [historyPartitions.ofScenario(scenarioId), ...(project ? [historyPartitions.ofProject(project)] : [])];
  await Promise.all(lists.map((partition) => records.put(partition, [{ key: id, value: run }])));
}
