import { SCENARIOS_PREFIX } from "../../run/request.ts";
import { type BusEvent, wantsEvent } from "../../triggers/match.ts";
import { RUN_FINISHED, type RunFinished } from "../announce.ts";
import type { Cloud } from "../cloud.ts";
import { type ObjectEvent, readingsOf } from "../s3-events.ts";
import { auditDeletion } from "./audit.ts";
import { isDelivery, onDelivery } from "./deliveries.ts";
import { onTick } from "./schedules.ts";
import type { Occasion } from "./start-run.ts";
import { listSubscriptions } from "./subscriptions.ts";
import { startTriggered } from "./triggered.ts";
import { onRemoval, onUpload } from "./uploads.ts";

export interface StartEvent extends BusEvent {
  id: string;
}

/** Scenarios that start each other by finishing stop after this many. */
const MAX_CHAIN = 5;

/** Gives the ids of the runs that the event starts. Several rules may deliver one event, to the same effect. */
export async function onEvent(cloud: Cloud, event: StartEvent): Promise<string[]> {
  const type = event["detail-type"];
  if (event.source === "aws.events" && type === "Scheduled Event") return onTick(cloud);
  const object = event.source === "aws.s3" && type.startsWith("Object ") ? (event.detail as ObjectEvent) : undefined;
  if (
    object?.bucket.name === cloud.deployment.bucket &&
    readingsOf(object.object.key).some((key) => key.startsWith(SCENARIOS_PREFIX))
  ) {
    if (type === "Object Deleted") await auditDeletion(cloud, event.id, object);
    return type === "Object Created" ? onUpload(cloud, event.id, object) : onRemoval(cloud, object);
  }
  const isDelivered = object !== undefined && type === "Object Created" && isDelivery(cloud, object);
  if (!isDelivered && isOwnDoing(cloud, event)) return [];
  const subscriptions = await listSubscriptions(cloud);
  return [
    ...(isDelivered ? await onDelivery(cloud, subscriptions, event.id, object) : []),
    ...(await startTriggered(cloud, subscriptions, (trigger, key) =>
      trigger.kind === "event" && wantsEvent(trigger, event) ? occasionOf(event, key) : undefined,
    )),
  ];
}

/** A run's own objects, commands and executions would otherwise start runs without end. */
function isOwnDoing(
  { deployment: { bucket, document, stateMachineArn, table } }: Cloud,
  { source, detail }: BusEvent,
): boolean {
  const text = JSON.stringify(detail ?? {});
  return (
    source.startsWith("aws.") &&
    [bucket, document, stateMachineArn, table].some((name) => text.includes(JSON.stringify(name)))
  );
}

function occasionOf(event: StartEvent, scenarioKey: string): Occasion | undefined {
  const trigger = { kind: "event", by: event.source, detail: event["detail-type"] } as const;
  const provided = { eventDetail: JSON.stringify(event.detail ?? {}) };
  if (event.source !== RUN_FINISHED.source) return { cause: event.id, trigger, request: { provided } };
  const finished = event.detail as Partial<RunFinished>;
  const depth = (finished.trigger?.depth ?? 0) + 1;
  if (finished.scenario === scenarioKey || depth > MAX_CHAIN + 1) return undefined;
  const problem =
    depth > MAX_CHAIN ? `Runs have started one another ${MAX_CHAIN} times in a row, which is the limit` : undefined;
  // A run can be announced twice, in events with different ids.
  return { cause: finished.runId ?? event.id, trigger: { ...trigger, depth }, request: { provided }, problem };
}
