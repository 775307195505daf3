import { lastDueMs } from "../../triggers/cron.ts";
import type { Cloud } from "../cloud.ts";
import { syncEventRule } from "./event-rule.ts";
import type { Occasion } from "./start-run.ts";
import { listSubscriptions } from "./subscriptions.ts";
import { startTriggered } from "./triggered.ts";

const CLOCK = { partition: "clock", key: "schedules" };

/** Each minute: starts what has come due since the last tick that went well, so that a lost tick loses no run. */
export async function onTick(cloud: Cloud): Promise<string[]> {
  const untilMs = cloud.clock.now();
  const subscriptions = await listSubscriptions(cloud);
  const lastMs = (await cloud.records.get<{ untilMs: number }>(CLOCK.partition, CLOCK.key))?.value.untilMs ?? 0;
  const runIds = await startTriggered(cloud, subscriptions, (trigger, _key, { sinceMs }): Occasion | undefined => {
    if (trigger.kind !== "schedule") return undefined;
    const dueMs = lastDueMs(trigger.cron, trigger.timezone, Math.max(lastMs, sinceMs), untilMs);
    if (dueMs === undefined) return undefined;
    const scheduledTime = new Date(dueMs).toISOString();
    return {
      cause: scheduledTime,
      trigger: { kind: "schedule", detail: trigger.cron },
      request: { provided: { scheduledTime } },
    };
  });
  await cloud.records.put(CLOCK.partition, [{ key: CLOCK.key, value: { untilMs } }]);
  // Mends the rule after two uploads raced, or a deployment reset it.
  await syncEventRule(cloud, subscriptions);
  return runIds;
}
