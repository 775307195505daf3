import type { Cloud } from "../lib/aws/cloud.ts";
import { answerDoctor, type Question } from "../lib/aws/doctor/answer.ts";
import { S3Datasets } from "../lib/aws/s3-datasets.ts";
import { readParameter } from "../lib/aws/secrets.ts";
import { DatasetObserver } from "../lib/checks/dataset-observer.ts";
import { lambdaSecrets } from "../lib/config/secrets.ts";
import { type ObserveInput, observe } from "../lib/run/steps/observe.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

export function createCheckHandler(
  { objects, clock, config, clients }: Cloud,
  datasets: DatasetObserver,
): Handler<ObserveInput | Question> {
  const readSecret = lambdaSecrets((name) => readParameter(clients.ssm, name));
  const buckets = async (): Promise<S3Datasets> => new S3Datasets(clients.s3);
  return lambda(async (input: ObserveInput | Question, logger) => {
    if ("doctor" in input) return answerDoctor({ objects, config }, readSecret, input);
    logger.appendKeys({ runId: input.runId });
    const output = await observe(
      { objects, buckets, clock, datasets, connections: config.connections, readSecret },
      input,
    );
    logger.info("Sources observed", { step: input.step, lane: input.lane });
    return output;
  });
}

export const handler = deployed((cloud) =>
  createCheckHandler(cloud, new DatasetObserver(new URL("./reader/worker.mjs", import.meta.url))),
);
