import { SNSClient } from "@aws-sdk/client-sns";
import type { RunFinished } from "../lib/aws/announce.ts";
import { CLIENT_OPTIONS } from "../lib/aws/clients.ts";
import type { Cloud } from "../lib/aws/cloud.ts";
import { notify } from "../lib/aws/notify.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

interface NotifyEvent {
  detail: RunFinished;
}

export function createNotifyHandler({ deployment }: Cloud, sns: SNSClient): Handler<NotifyEvent> {
  return lambda(async ({ detail }: NotifyEvent, logger) => {
    logger.appendKeys({ runId: detail.runId });
    await notify(sns, deployment.topicArn as string, detail);
    logger.info("Notification sent");
  });
}

export const handler = deployed((cloud) => createNotifyHandler(cloud, new SNSClient(CLIENT_OPTIONS)));
