import type { Cloud } from "../lib/aws/cloud.ts";
import { endBeforeExpiry } from "../lib/aws/retention.ts";
import type { Cursor } from "../lib/run/engine.ts";
import { runStep, type StepInput } from "../lib/run/steps/index.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";
import { measuring } from "./metrics.ts";

export function createStepHandler(cloud: Cloud): Handler<StepInput> {
  return lambda(async (input: StepInput, logger) => {
    logger.appendKeys({ runId: input.state.runId });
    const done = await runStep(measuring(cloud, logger), input);
    const output = "next" in done ? await endBeforeExpiry(cloud, done as Cursor, cloud.deployment.retentionDays) : done;
    logger.info("Step done", { step: input.step, output });
    return output;
  });
}

export const handler = deployed(createStepHandler);
