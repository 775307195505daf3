import { type EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { keys } from "../run/keys.ts";
import type { RunSummary } from "../run/result.ts";
import { TransientError } from "./clients.ts";
import type { Deployment } from "./cloud.ts";

export const RUN_FINISHED = { source: "assay", detailType: "Run Finished" } as const;

/** The event's detail. Its fields are a public interface. */
export interface RunFinished extends Omit<RunSummary, "id"> {
  runId: string;
  /** For people. */
  report: string;
  /** For programs: the result document. */
  result: string;
}

export function reportUrlOf({ viewerUrl }: Deployment, runId: string): string {
  return `${viewerUrl}#/runs/${runId}`;
}

export async function announce(
  events: EventBridgeClient,
  deployment: Deployment,
  { id, ...run }: RunSummary,
): Promise<void> {
  const detail: RunFinished = {
    runId: id,
    ...run,
    report: reportUrlOf(deployment, id),
    result: `s3://${deployment.bucket}/${keys.result(id)}`,
  };
  const entry = {
    Source: RUN_FINISHED.source,
    DetailType: RUN_FINISHED.detailType,
    Resources: [deployment.stateMachineArn],
    Detail: JSON.stringify(detail),
  };
  const { FailedEntryCount, Entries } = await events.send(new PutEventsCommand({ Entries: [entry] }));
  if (FailedEntryCount) throw new TransientError(`EventBridge did not take the event: ${Entries?.[0]?.ErrorMessage}`);
}
