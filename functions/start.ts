import type { Cloud } from "../lib/aws/cloud.ts";
import type { ObjectEvent } from "../lib/aws/s3-events.ts";
import { isDelivery } from "../lib/aws/start/deliveries.ts";
import { onEvent, type StartEvent } from "../lib/aws/start/events.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";
import { measure } from "./metrics.ts";

export function createStartHandler(cloud: Cloud): Handler<StartEvent> {
  return lambda(async (event: StartEvent, logger) => {
    const key = (event.detail as { object?: { key?: string } } | undefined)?.object?.key;
    logger.appendKeys({ eventId: event.id, source: event.source, type: event["detail-type"], key });
    const runIds = await onEvent(cloud, event);
    for (const runId of runIds) logger.info("Run started", { runId });
    if (event["detail-type"] === "Scheduled Event") measure(cloud, { Ticks: 1 });
    if (runIds.length > 0 || key === undefined) return;
    logger.info("The object starts no run");
    if (event["detail-type"] === "Object Created" && isDelivery(cloud, event.detail as ObjectEvent)) {
      measure(cloud, { UnmatchedDeliveries: 1 });
    }
  });
}

export const handler = deployed(createStartHandler);
