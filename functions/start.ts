import type { Cloud } from "../lib/aws/cloud.ts";
import { onEvent, type StartEvent } from "../lib/aws/start/events.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

export function createStartHandler(cloud: Cloud): Handler<StartEvent> {
  return lambda(async (event: StartEvent, logger) => {
    const key = (event.detail as { object?: { key?: string } } | undefined)?.object?.key;
    logger.appendKeys({ eventId: event.id, source: event.source, type: event["detail-type"], key });
    const runIds = await onEvent(cloud, event);
    for (const runId of runIds) logger.info("Run started", { runId });
    if (runIds.length === 0 && key !== undefined) logger.info("The object starts no run");
  });
}

export const handler = deployed(createStartHandler);
