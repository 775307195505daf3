import type { EventBridgeEvent } from "aws-lambda";
import type { Cloud } from "../lib/aws/cloud.ts";
import { causeOf, findEventObject, type ObjectEvent, readingsOf, readStart } from "../lib/aws/s3-events.ts";
import { openRun } from "../lib/run/open-run.ts";
import { runIdOf } from "../lib/run/request.ts";
import { MAX_SCENARIO_BYTES } from "../lib/scenario/parse.ts";
import { isXmlName, mayBeScenario } from "../lib/scenario/recognise.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

type Upload = EventBridgeEvent<"Object Created", ObjectEvent>;

export function createStartHandler(cloud: Cloud): Handler<Upload> {
  return lambda(async ({ id, time, detail }: Upload, logger) => {
    if (!readingsOf(detail.object.key).some(isXmlName)) return;
    const object = await findEventObject(cloud.clients.s3, detail);
    if (!object) return logger.warn("The uploaded object is gone", { key: detail.object.key });
    const text = await readStart(cloud.clients.s3, object, MAX_SCENARIO_BYTES + 1);
    if (!mayBeScenario(text)) return;
    const runId = runIdOf(Date.parse(time), causeOf(id, detail));
    logger.appendKeys({ runId });
    await openRun(cloud, {
      id: runId,
      scenario: object.key,
      text,
      trigger: { kind: "upload", by: detail.requester },
      request: { origin: { kind: "bucket", key: object.key } },
    });
    logger.info("Run started", { scenario: object.key });
  });
}

export const handler = deployed(createStartHandler);
