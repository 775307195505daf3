import type { Cloud } from "../lib/aws/cloud.ts";
import { runStep, type StepInput } from "../lib/run/steps/index.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

export function createStepHandler(cloud: Cloud): Handler<StepInput> {
  return lambda(async (input: StepInput, logger) => {
    logger.appendKeys({ runId: input.state.runId });
    const output = await runStep(cloud, input);
    logger.info("Step done", { step: input.step, output });
    return output;
  });
}

export const handler = deployed(createStepHandler);
