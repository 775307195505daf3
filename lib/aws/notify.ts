import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import { formatDuration, harmless, tally } from "../reports/wording.ts";
import type { RunFinished } from "./announce.ts";

/** SNS takes only a subject of fewer than 100 printable ASCII characters. */
const MAX_SUBJECT = 99;

export async function notify(sns: SNSClient, topic: string, run: RunFinished): Promise<void> {
  await sns.send(new PublishCommand({ TopicArn: topic, Subject: subjectOf(run), Message: bodyOf(run) }));
}

function subjectOf({ status, scenario }: RunFinished): string {
  const start = `Assay: ${status} `;
  const name = scenario
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^ -~]/gu, "?");
  const room = MAX_SUBJECT - start.length;
  return start + (name.length > room ? `...${name.slice(3 - room)}` : name);
}

function bodyOf(run: RunFinished): string {
  const outcome = run.status === "failed" ? "failed" : run.invalid ? "is invalid" : "could not be judged";
  const facts = {
    Project: run.project,
    Outcome: run.counts && tally("test", run.counts),
    Reason: run.message,
    "Started by": [run.trigger.kind, run.trigger.by, run.trigger.detail].filter(Boolean).join(", "),
    Duration: run.durationMs !== undefined && formatDuration(run.durationMs),
    Run: run.runId,
    Report: run.report,
  };
  const lines = Object.entries(facts).flatMap(([name, fact]) => (fact ? [`${name}: ${fact}`] : []));
  return [`${run.scenario} ${outcome}.`, "", ...lines].map(harmless).join("\n");
}
