import type { ScenarioTrigger } from "../../scenario/model.ts";
import type { Cloud } from "../cloud.ts";
import { headObject } from "../s3-events.ts";
import { withPackage } from "./package.ts";
import { type Occasion, startRun } from "./start-run.ts";
import { followObject, type Subscription } from "./subscriptions.ts";

/** The occasion that a trigger sees, if it sees one. */
export type Matcher = (
  trigger: ScenarioTrigger,
  scenarioKey: string,
  subscription: Subscription,
) => Occasion | undefined;

/** Starts each subscribed scenario that has a matching trigger, once. One that cannot start holds no other back. */
export async function startTriggered(cloud: Cloud, subscriptions: Subscription[], match: Matcher): Promise<string[]> {
  const runIds: string[] = [];
  const errors: unknown[] = [];
  for (const subscription of subscriptions) {
    for (const { key, triggers } of subscription.scenarios) {
      const occasion = triggers.map((trigger) => match(trigger, key, subscription)).find(Boolean);
      try {
        if (occasion) runIds.push(...(await startCurrent(cloud, subscription.object, key, occasion)));
      } catch (error) {
        errors.push(error);
      }
    }
  }
  if (errors.length > 0) throw errors[0];
  return runIds;
}

async function startCurrent(cloud: Cloud, objectKey: string, key: string, occasion: Occasion): Promise<string[]> {
  const object = await headObject(cloud.clients.s3, { bucket: cloud.deployment.bucket, key: objectKey });
  const runId =
    object &&
    (await withPackage(cloud, object, async (opened) => {
      const scenario = opened.scenarios.find((each) => each.key === key || each.problem !== undefined);
      return scenario && startRun(cloud, opened, scenario, occasion);
    }));
  if (runId === undefined) await followObject(cloud, objectKey);
  return runId === undefined ? [] : [runId];
}
