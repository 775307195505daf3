import { auditFile, isAudited, type Sighting } from "../../audit/files.ts";
import { mayHoldScenario } from "../../files/scenario-zip.ts";
import { timeOf } from "../../run/engine.ts";
import { scenarioIdOf } from "../../run/request.ts";
import type { Trigger } from "../../run/result.ts";
import type { Cloud } from "../cloud.ts";
import { causeOf, type EventObject, headObject, type ObjectEvent, readingsOf } from "../s3-events.ts";
import { type Package, withPackage } from "./package.ts";

/** S3's sequencers differ in length, and compare once they are padded on the left. */
const SEQUENCER_DIGITS = 64;

type Origin = Omit<Sighting, "file" | "scenarios">;

export function originOf(cloud: Cloud, eventId: string, event: ObjectEvent, trigger?: Trigger): Origin {
  const { kind, by } = trigger ?? { kind: "upload", by: event.requester };
  const sequence = event.object.sequencer?.padStart(SEQUENCER_DIGITS, "0");
  return { at: timeOf(cloud.clock), kind, by, cause: causeOf(eventId, event), sequence };
}

export async function auditPackage({ records }: Cloud, file: string, opened: Package, origin: Origin): Promise<void> {
  // A zip that cannot be opened does not say what it holds. Its run is listed.
  if (opened.scenarios.some(({ problem }) => problem !== undefined)) return;
  const scenarios = opened.scenarios.map(({ key, text }) => ({
    scenario: key,
    scenarioId: scenarioIdOf({ kind: "bucket", key }),
    text,
  }));
  await auditFile(records, { ...origin, file, scenarios });
}

/** A file that only accompanies a submission can still replace a scenario. */
export async function auditCompanion(cloud: Cloud, object: EventObject, origin: Origin): Promise<void> {
  if (!(await isAudited(cloud.records, object.key))) return;
  await withPackage(cloud, object, (opened) => auditPackage(cloud, object.key, opened, origin));
}

/** S3 also reports the expiry of an old version as a deletion, which leaves the scenario where it is. */
export async function auditDeletion(cloud: Cloud, eventId: string, event: ObjectEvent): Promise<void> {
  for (const file of readingsOf(event.object.key).filter(mayHoldScenario)) {
    if (!(await isAudited(cloud.records, file))) continue;
    const isMarked = event["deletion-type"] === "Delete Marker Created" && readingsOf(event.object.key).length === 1;
    if (isMarked || !(await headObject(cloud.clients.s3, { bucket: event.bucket.name, key: file }))) {
      await auditFile(cloud.records, { ...originOf(cloud, eventId, event), file, scenarios: [] });
    }
  }
}
