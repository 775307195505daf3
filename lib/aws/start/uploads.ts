import { mayHoldScenario } from "../../files/scenario-zip.ts";
import { readJson } from "../../run/json-objects.ts";
import type { Trigger } from "../../run/result.ts";
import type { Cloud } from "../cloud.ts";
import { causeOf, type EventObject, findEventObject, type ObjectEvent, readingsOf } from "../s3-events.ts";
import {
  hasDataMark,
  RECEIPTS,
  type Receipt,
  SUBMISSION_METADATA,
  type Submission,
  submissionKey,
} from "../submission.ts";
import { appraise } from "./appraise.ts";
import { auditCompanion, auditPackage, originOf } from "./audit.ts";
import { withPackage } from "./package.ts";
import { startRun } from "./start-run.ts";
import { followObject, isSubscribed } from "./subscriptions.ts";

/** Runs or subscribes the scenarios of an object under `scenarios/`, and gives the ids of the runs. */
export async function onUpload(cloud: Cloud, eventId: string, event: ObjectEvent): Promise<string[]> {
  if (!readingsOf(event.object.key).some(mayHoldScenario)) return [];
  const object = await findEventObject(cloud.clients.s3, event);
  if (!object || hasDataMark(object.key, object.metadata)) {
    if (object) await auditCompanion(cloud, object, originOf(cloud, eventId, event));
    return onRemoval(cloud, event);
  }
  const { token, submission } = await submissionOf(cloud, object);
  const trigger: Trigger = submission ? { kind: "submit", by: submission.by } : { kind: "upload", by: event.requester };
  const occasion = { cause: causeOf(eventId, event), trigger };
  return withPackage(cloud, object, async (opened) => {
    await auditPackage(cloud, object.key, opened, originOf(cloud, eventId, event, trigger));
    const appraisals = appraise(cloud, opened, submission?.request);
    const runIds: string[] = [];
    for (const { scenario, triggers, problems } of appraisals) {
      if (triggers?.length && !submission?.now) continue;
      runIds.push(
        await startRun(cloud, opened, scenario, { ...occasion, request: { ...submission?.request, problems } }),
      );
    }
    await followObject(cloud, object.key, { etag: object.etag, appraisals });
    if (token) await cloud.records.put(RECEIPTS, [{ key: token, value: { runIds } satisfies Receipt }]);
    return runIds;
  });
}

/** Also for a change that starts nothing itself, but that a subscription must follow. */
export async function onRemoval(cloud: Cloud, event: ObjectEvent): Promise<string[]> {
  for (const key of readingsOf(event.object.key).filter(mayHoldScenario)) {
    if (await isSubscribed(cloud, key)) await followObject(cloud, key);
  }
  return [];
}

/** Metadata survives a copy, so a submission counts only for the key that it was made for. */
async function submissionOf(
  cloud: Cloud,
  { key, metadata }: EventObject,
): Promise<{ token?: string; submission?: Submission }> {
  const token = metadata[SUBMISSION_METADATA];
  if (!token || !/^[\w-]{1,64}$/.test(token)) return {};
  const submission = await readJson<Submission>(cloud.objects, submissionKey(token));
  return submission?.key === key ? { token, submission } : {};
}
