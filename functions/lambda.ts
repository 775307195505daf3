import { readFileSync } from "node:fs";
import { Logger } from "@aws-lambda-powertools/logger";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy from "@middy/core";
import type { Context } from "aws-lambda";
import { isTransient, TransientError } from "../lib/aws/clients.ts";
import { type Cloud, connect } from "../lib/aws/cloud.ts";
import { messageOf } from "../lib/errors.ts";

export type Handler<Event> = (event: Event, context: Context) => Promise<unknown>;

/** Logs with the run's id, and names the errors that the state machine should retry. */
export function lambda<Event>(work: (event: Event, logger: Logger) => Promise<unknown>): Handler<Event> {
  const logger = new Logger({ serviceName: "assay" });
  return middy<Event, unknown>({ timeoutEarlyInMillis: 0 })
    .use(injectLambdaContext(logger, { resetKeys: true }))
    .onError((request) => {
      const { error } = request;
      logger.error("The invocation failed", { error });
      if (isTransient(error)) request.error = new TransientError(`${error?.name}: ${messageOf(error)}`);
    })
    .handler((event) => work(event, logger)) as Handler<Event>;
}

/** The one place that reads a Lambda's environment. It does so at the first call, so that importing needs none. */
export function deployed<Event>(create: (cloud: Cloud) => Handler<Event>): Handler<Event> {
  let handler: Handler<Event> | undefined;
  return (event, context) => {
    if (!handler) {
      const config = JSON.parse(readFileSync(new URL("./config.json", import.meta.url), "utf8"));
      handler = create(connect(JSON.parse(process.env.ASSAY_DEPLOYMENT as string), config));
    }
    return handler(event, context);
  };
}
