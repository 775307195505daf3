import { layOut } from "../../run/lay-out.ts";
import type { RunRequest } from "../../run/request.ts";
import type { Diagnostic, ScenarioTrigger } from "../../scenario/model.ts";
import { parseScenario } from "../../scenario/parse.ts";
import type { Cloud } from "../cloud.ts";
import type { Package, PackagedScenario } from "./package.ts";

export interface Appraisal {
  scenario: PackagedScenario;
  /** Of a valid scenario. */
  triggers?: ScenarioTrigger[];
  /** Of an invalid one. */
  problems?: Diagnostic[];
}

/** Finds on upload what would otherwise show only when a trigger fires, or never. */
export function appraise(
  cloud: Cloud,
  { scenarios }: Package,
  asked: Pick<RunRequest, "host" | "variables"> = {},
): Appraisal[] {
  return scenarios.map((scenario) => {
    if (scenario.problem !== undefined) return { scenario };
    const file = scenario.key;
    const parsed = parseScenario(scenario.text, { file, variables: asked.variables });
    const { diagnostics } = layOut(cloud, { origin: { kind: "bucket", key: file }, host: asked.host }, file, parsed);
    const triggers = parsed.scenario?.triggers ?? [];
    const problems = [...diagnostics, ...triggers.flatMap((trigger) => unwatched(cloud, trigger, file))];
    return problems.some(({ severity }) => severity === "error") ? { scenario, problems } : { scenario, triggers };
  });
}

function unwatched({ config }: Cloud, trigger: ScenarioTrigger, file: string): Diagnostic[] {
  if (trigger.kind !== "delivery" || trigger.bucket === undefined || config.buckets.includes(trigger.bucket)) return [];
  const message = `The bucket "${trigger.bucket}" is not watched. Add it under "buckets" in assay.config.json, and deploy again.`;
  return [{ severity: "error", file, ...trigger.place, message }];
}
