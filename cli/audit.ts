import { existsSync } from "node:fs";
import path from "node:path";
import type { AuditEntry } from "../lib/audit/model.ts";
import { scenarioIdAt } from "../lib/audit/on-disk.ts";
import { listAudit } from "../lib/audit/trail.ts";
import { InputError } from "../lib/errors.ts";
import { withForwardSlashes } from "../lib/files/paths.ts";
import { harmless } from "../lib/reports/wording.ts";
import { isRunId, SCENARIOS_PREFIX, scenarioIdOf } from "../lib/run/request.ts";
import { EXIT } from "./exit-codes.ts";
import { note } from "./output.ts";
import { openStores, type RunsOptions } from "./runs.ts";

export async function audit(scenario: string | undefined, options: RunsOptions & { after?: string }): Promise<number> {
  const { out, after, limit, format } = options;
  if (out !== undefined && !existsSync(path.join(out, "records"))) throw new InputError(`--out ${out} holds no runs`);
  if (after !== undefined && !isRunId(after)) throw new InputError("--after takes what an earlier page gave");
  const scenarioId = scenario && (out === undefined ? idInBucket(scenario) : scenarioIdAt(path.resolve(scenario)));
  const { stores } = await openStores(options);
  const { items, next } = await listAudit(stores.records, scenarioId, { after, limit });
  if (items.length === 0) note(`There are no entries${scenario ? ` for ${harmless(scenario)}` : ""}.`);
  for (const entry of items) process.stdout.write(`${format === "json" ? JSON.stringify(entry) : lineOf(entry)}\n`);
  if (next) note(`For older entries, add --after ${next}`);
  return EXIT.passed;
}

function idInBucket(scenario: string): string {
  const key = withForwardSlashes(scenario);
  return scenarioIdOf({ kind: "bucket", key: key.startsWith(SCENARIOS_PREFIX) ? key : SCENARIOS_PREFIX + key });
}

function lineOf({ at, action, scenario, kind, by, detail, runId }: AuditEntry): string {
  return harmless([at, action.padEnd(9), scenario, kind, by, detail, runId].filter(Boolean).join("  "));
}
