import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { S3Client } from "@aws-sdk/client-s3";
import { SFNClient } from "@aws-sdk/client-sfn";
import { SNSClient } from "@aws-sdk/client-sns";
import { SSMClient } from "@aws-sdk/client-ssm";
import { createApiHandler } from "../../functions/api.ts";
import { createCheckHandler } from "../../functions/check.ts";
import { createNotifyHandler } from "../../functions/notify.ts";
import { createStartHandler } from "../../functions/start.ts";
import { createStepHandler } from "../../functions/step.ts";
import { createSweepHandler } from "../../functions/sweep.ts";
import { connect } from "../../lib/aws/cloud.ts";
import { DatasetObserver } from "../../lib/checks/dataset-observer.ts";
import { Sandbox } from "../../lib/checks/expressions/sandbox.ts";
import { dist } from "../support/project.ts";
import { allows, needOfNotFound, needsOf, statementsOf } from "./iam.ts";
import { clientOptions, requireItemsFit } from "./stores.ts";

const HANDLERS = {
  start: createStartHandler,
  step: createStepHandler,
  check: createCheckHandler,
  sweep: createSweepHandler,
  api: createApiHandler,
  notify: (cloud) => createNotifyHandler(cloud, cloud.clients.sns),
};
const CLIENTS = {
  s3: S3Client,
  dynamo: DynamoDBClient,
  ssm: SSMClient,
  sfn: SFNClient,
  events: EventBridgeClient,
  sns: SNSClient,
};

export const clientsOf = (endpoints) =>
  Object.fromEntries(
    Object.entries(CLIENTS).map(([service, Client]) => [service, new Client(clientOptions(endpoints[service]))]),
  );

const never = () => new Promise(() => {});
export const namedError = (name, message = name, more = {}) => Object.assign(new Error(message), { name, ...more });

/**
 * The template's functions: the real handlers with real SDK clients. Each call is recorded, and refused unless the
 * function's synthesized policy allows it.
 */
export class Lambdas {
  calls = [];
  denied = [];
  /** The function's name, for each. */
  invocations = [];
  /** `(call, send) => reply` stands between the handlers and AWS. `call.die()` kills the Lambda. */
  intercept = (_call, send) => send();
  #functions = new Map();
  #invocation = new AsyncLocalStorage();
  #datasets = new DatasetObserver(path.join(dist, "reader", "worker.mjs"));

  constructor({ template, endpoints, clock, hosts }) {
    for (const lambda of template.functions) {
      const name = lambda.job;
      const statements = statementsOf(template, lambda);
      const clients = clientsOf(endpoints);
      for (const client of Object.values(clients)) {
        client.middlewareStack.add(this.#watch(name, statements, hosts), { step: "initialize" });
      }
      const config = JSON.parse(readFileSync(path.join(template.asset(lambda.Code.S3Key), "config.json"), "utf8"));
      const cloud = connect(JSON.parse(lambda.Environment.Variables.ASSAY_DEPLOYMENT), config, clients, clock);
      cloud.sandbox = new Sandbox(path.join(template.asset(lambda.Code.S3Key), "sandbox.mjs"));
      this.#functions.set(lambda.arn, { name, handler: HANDLERS[name](cloud, this.#datasets) });
    }
  }

  invoke = (arn, payload) =>
    new Promise((resolve, reject) => {
      const { name, handler } = this.#functions.get(arn);
      this.invocations.push(name);
      const invocation = { payload };
      invocation.die = () => {
        invocation.isDead = true;
        reject(namedError("Runtime.ExitError", "Runtime exited with error: signal: killed"));
        return never();
      };
      const context = { functionName: name, awsRequestId: randomUUID(), getRemainingTimeInMillis: () => 900_000 };
      this.#invocation
        .run(invocation, () => handler(payload, context))
        .then(resolve, (error) =>
          reject(namedError(error.name, JSON.stringify({ errorType: error.name, errorMessage: error.message }))),
        );
    });

  close() {
    return this.#datasets.close();
  }

  #watch(lambda, statements, hosts) {
    return (next, { commandName }) =>
      async (args) => {
        const invocation = this.#invocation.getStore();
        if (invocation.isDead) return never();
        const command = commandName.replace(/Command$/, "");
        const needs = needsOf(command, args.input, hosts);
        this.calls.push({ lambda, command, needs, step: invocation.payload.step });
        const lacking = needs.find((need) => !allows(statements, need));
        if (lacking) {
          this.denied.push([lambda, ...lacking]);
          throw namedError("AccessDeniedException", `${lambda} may not ${lacking[0]} on ${lacking[1]}`);
        }
        requireItemsFit(args.input);
        const call = { lambda, command, input: args.input, payload: invocation.payload, die: invocation.die };
        const send = (input = args.input) =>
          next({ ...args, input }).catch((error) => {
            if (!["NoSuchKey", "NotFound"].includes(error.name)) throw error;
            needs.push(needOfNotFound(input));
            if (!allows(statements, needs.at(-1))) this.denied.push([lambda, ...needs.at(-1)]);
            throw error;
          });
        const reply = await this.intercept(call, send);
        return invocation.isDead ? never() : reply;
      };
  }
}
