import { posix } from "node:path";
import { companionsOf } from "../../datasets/catalog.ts";
import type { Manifest } from "../../run/job.ts";
import { keys } from "../../run/keys.ts";
import { SCENARIOS_PREFIX } from "../../run/request.ts";
import { MAX_FILE_BYTES } from "../../run/snapshot.ts";
import { DELIVERIES_PREFIX, type Delivery, wantsDelivery } from "../../triggers/match.ts";
import type { Cloud } from "../cloud.ts";
import { causeOf, type EventObject, findEventObject, type ObjectEvent, readingsOf } from "../s3-events.ts";
import { copyObject, S3Objects } from "../s3-objects.ts";
import type { Occasion } from "./start-run.ts";
import type { Subscription } from "./subscriptions.ts";
import { startTriggered } from "./triggered.ts";

/** In the scenario's folder of the snapshot. */
const DELIVERY_FOLDER = ".delivery";

export function isDelivery({ deployment, config }: Cloud, { bucket, object }: ObjectEvent): boolean {
  if (bucket.name !== deployment.bucket) return config.buckets.includes(bucket.name);
  return readingsOf(object.key).some((key) => key.startsWith(DELIVERIES_PREFIX));
}

export async function onDelivery(
  cloud: Cloud,
  subscriptions: Subscription[],
  eventId: string,
  event: ObjectEvent,
): Promise<string[]> {
  const bucket = event.bucket.name;
  const object = await findEventObject(cloud.clients.s3, event);
  const key = object?.key ?? (readingsOf(event.object.key).at(-1) as string);
  const delivery: Delivery =
    bucket === cloud.deployment.bucket ? { key: key.slice(DELIVERIES_PREFIX.length) } : { bucket, key };
  const address = `s3://${bucket}/${key}`;
  const problem = problemOf(object, address);
  return startTriggered(cloud, subscriptions, (trigger, scenarioKey): Occasion | undefined => {
    if (trigger.kind !== "delivery" || !wantsDelivery(trigger, delivery)) return undefined;
    const provided = { delivery: `./${DELIVERY_FOLDER}/${fileNameOf(key)}`, deliveryKey: delivery.key };
    return {
      cause: causeOf(eventId, event),
      trigger: { kind: "delivery", by: event.requester, detail: address },
      request: { provided },
      problem,
      place: async (runId) => (object && !problem ? place(cloud, object, runId, scenarioKey) : []),
    };
  });
}

function problemOf(object: EventObject | undefined, address: string): string | undefined {
  if (!object) return `The delivery ${address} was removed before it could be checked`;
  return object.size > MAX_FILE_BYTES ? `The delivery ${address} is over the limit of 5 GiB` : undefined;
}

/** Whoever delivers chooses the name, so it must hold no path and no wildcard. */
function fileNameOf(key: string): string {
  return posix.basename(key).replace(/[\\<>:"|?*\p{Cc}]|[. ]$/gu, "_");
}

/** Copies the object, and the other files of its dataset that have arrived, into the run's snapshot. */
async function place(
  cloud: Cloud,
  object: EventObject,
  runId: string,
  scenarioKey: string,
): Promise<Manifest["files"]> {
  const { s3 } = cloud.clients;
  const stem = object.key.slice(0, object.key.length - posix.extname(object.key).length);
  const endings = companionsOf(object.key);
  const beside = endings.length === 0 ? [] : await new S3Objects(s3, object.bucket).list(stem);
  const companions = beside.filter(({ key }) => endings.includes(key.slice(stem.length).toLowerCase()));
  const placed: Manifest["files"] = [];
  for (const source of [object, ...companions.map((companion) => ({ ...companion, bucket: object.bucket }))]) {
    const path = posix
      .join(posix.dirname(scenarioKey), DELIVERY_FOLDER, fileNameOf(source.key))
      .slice(SCENARIOS_PREFIX.length);
    const copied = await copyObject(s3, source, { bucket: cloud.deployment.bucket, key: keys.input(runId, path) });
    if (copied) placed.push({ path, size: source.size, modifiedMs: source.modifiedMs, etag: source.etag });
  }
  return placed;
}
