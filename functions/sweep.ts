import type { Cloud } from "../lib/aws/cloud.ts";
import { runIdOfExecution } from "../lib/aws/step-functions.ts";
import { sweep, sweepRun } from "../lib/run/sweep.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";
import { measuring } from "./metrics.ts";

/** An execution that ended badly, or the clock. Such events are best effort, hence the clock. */
interface SweepEvent {
  detail?: { name?: string };
}

export function createSweepHandler(cloud: Cloud): Handler<SweepEvent> {
  return lambda(async ({ detail }: SweepEvent, logger) => {
    const engine = measuring(cloud, logger);
    if (detail?.name !== undefined) {
      const runId = runIdOfExecution(detail.name);
      logger.appendKeys({ runId });
      await sweepRun(engine, runId, cloud.clock.now());
      return logger.info("Run swept");
    }
    const [error] = await sweep(engine);
    if (error) throw error;
  });
}

export const handler = deployed(createSweepHandler);
