import { DescribeRuleCommand, PutRuleCommand } from "@aws-sdk/client-eventbridge";
import type { Cloud } from "../cloud.ts";
import type { Subscription } from "./subscriptions.ts";

/** A rule needs a pattern even while no scenario wants an event. */
export const NO_EVENTS = { source: ["assay.none"] };
const EVERY_EVENT = { source: [{ prefix: "" }] };
const MAX_PATTERN_CHARACTERS = 2048;

/**
 * One rule of the stack lets through the events that any scenario may want, and the start function tells which does.
 * So nothing is left behind when the stack is deleted.
 */
export async function syncEventRule({ clients, deployment }: Cloud, subscriptions: Subscription[]): Promise<void> {
  const EventPattern = patternOf(subscriptions);
  const {
    Description,
    State,
    EventPattern: current,
  } = await clients.events.send(new DescribeRuleCommand({ Name: deployment.eventRule }));
  if (JSON.stringify(JSON.parse(current ?? "{}")) === EventPattern) return;
  await clients.events.send(new PutRuleCommand({ Name: deployment.eventRule, EventPattern, Description, State }));
}

function patternOf(subscriptions: Subscription[]): string {
  const wanted = subscriptions
    .flatMap(({ scenarios }) => scenarios.flatMap(({ triggers }) => triggers))
    .filter((trigger) => trigger.kind === "event");
  if (wanted.length === 0) return JSON.stringify(NO_EVENTS);
  const types = [...new Set(wanted.map(({ detailType }) => detailType))].sort();
  const source = [...new Set(wanted.map((trigger) => trigger.source))].sort();
  const patterns = [{ "detail-type": types.includes(undefined) ? undefined : types, source }, { source }, EVERY_EVENT];
  return patterns
    .map((pattern) => JSON.stringify(pattern))
    .find(({ length }) => length <= MAX_PATTERN_CHARACTERS) as string;
}
