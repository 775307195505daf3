import { InputError } from "../errors.ts";
import { checkSchedule } from "../triggers/cron.ts";
import type { ScenarioTrigger } from "./model.ts";
import { membersOf, type Node } from "./structure.ts";
import type { Values } from "./values.ts";

/** What each kind of trigger gives the run that it starts. */
export const TRIGGER_VARIABLES: Record<ScenarioTrigger["kind"], string[]> = {
  delivery: ["delivery", "deliveryKey"],
  event: ["eventDetail"],
  schedule: ["scheduledTime"],
};

const MAX_TRIGGERS = 20;

export function buildTriggers(root: Node, values: Values): ScenarioTrigger[] {
  const nodes = membersOf(root, "triggerCollection");
  const collection = root.children.find(({ name }) => name === "triggerCollection");
  if (collection && !collection.flawed && (nodes.length === 0 || nodes.length > MAX_TRIGGERS)) {
    values.problems.error(
      collection,
      `<triggerCollection> needs 1 to ${MAX_TRIGGERS} triggers`,
      "Add a <delivery>, an <event> or a <schedule>.",
    );
  }
  return nodes.map((node) => buildTrigger(node, values));
}

function buildTrigger(node: Node, values: Values): ScenarioTrigger {
  const text = (name: string): string | undefined => values.text(node, name);
  const refuse = (name: string, message: string, suggestion?: string): undefined =>
    values.problems.error(node.attributes.get(name) ?? node, message, suggestion);
  const place = values.problems.placeOf(node);
  if (node.name === "delivery") {
    const key = (text("key") ?? "").replaceAll("\\", "/").replace(/^\.?\//, "");
    if (/^(s3:\/\/|deliveries\/)/.test(key) && text("bucket") === undefined) {
      refuse(
        "key",
        "A key starts below deliveries/",
        'Write it as "roads/*.zip", and name any other bucket in bucket="...".',
      );
    } else if (key.endsWith("/")) refuse("key", "A key names files, not a folder", `Write "${key}*".`);
    return { kind: "delivery", place, key, bucket: text("bucket") };
  }
  if (node.name === "event") {
    const detail = values.list(node, "detail").map((test) => {
      const [, field = "", value = ""] = /^([^=]+?)\s*=\s*(.*)$/s.exec(test) ?? [];
      if (field === "")
        refuse("detail", `"${test}" is not a field and its value`, 'Write it as detail="state=SUCCEEDED".');
      return { field, value };
    });
    return { kind: "event", place, source: text("source") ?? "", detailType: text("detailtype"), detail };
  }
  const [cron, timezone] = [text("cron"), text("timezone") ?? "UTC"];
  try {
    if (cron !== undefined) checkSchedule(cron, timezone);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refuse("cron", error.message, 'For six in the morning on weekdays, write cron="0 6 * * MON-FRI".');
  }
  return { kind: "schedule", place, cron: cron ?? "", timezone };
}
