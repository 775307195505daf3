import { ArnFormat, type Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { RUN_FINISHED } from "../lib/aws/announce.ts";
import type { Deployment } from "../lib/aws/cloud.ts";
import type { Config } from "../lib/config/schema.ts";
import { runIdOf } from "../lib/run/request.ts";
import type { FunctionName } from "./bundles.ts";
import { passwordAccess } from "./connections.ts";
import type { Storage } from "./storage.ts";

/** A `*` would also match slashes, and so a user's folder that happened to be called `host`. */
export const ANY_RUN = `runs/${"?".repeat(runIdOf(0, "").length)}`;

const allow = (actions: string[], resources: string[], conditions?: Record<string, unknown>): PolicyStatement =>
  new PolicyStatement({ actions, resources, conditions });

/** What each function may do, in one place. */
export function permissionsOf(
  stack: Stack,
  { bucket, table }: Storage,
  { document, stateMachineArn, eventRule }: Deployment,
  config: Config,
): Record<FunctionName, PolicyStatement[]> {
  const objects = (...patterns: string[]): string[] => patterns.map((pattern) => bucket.arnForObjects(pattern));
  const records = (...actions: string[]): PolicyStatement =>
    allow(
      actions.map((action) => `dynamodb:${action}`),
      [table.tableArn],
    );
  // Without it, S3 answers 403 for a key that does not exist.
  const list = allow(["s3:ListBucket"], [bucket.bucketArn]);
  const launch = allow(["states:StartExecution"], [stateMachineArn]);
  const machine = stack.splitArn(stateMachineArn, ArnFormat.COLON_RESOURCE_NAME).resourceName;
  const executions = stack.formatArn({
    service: "states",
    resource: "execution",
    resourceName: `${machine}:*`,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  const others = config.buckets.map((name) => `arn:${stack.partition}:s3:::${name}`);
  const readVersions = ["s3:GetObject", "s3:GetObjectVersion"];
  const write = ["s3:PutObject", "s3:AbortMultipartUpload"];
  const finishRuns = [
    list,
    allow(["s3:GetObject"], objects("runs/*", "records/*")),
    allow(write, objects("runs/*", "records/*")),
    records("GetItem", "PutItem", "BatchWriteItem", "Query", "DeleteItem"),
    allow(["states:DescribeExecution"], [executions]),
    // These take no resource.
    allow(["ssm:GetCommandInvocation", "ssm:CancelCommand"], ["*"]),
    allow(
      ["events:PutEvents"],
      [stack.formatArn({ service: "events", resource: "event-bus", resourceName: "default" })],
      {
        StringEquals: { "events:source": RUN_FINISHED.source },
      },
    ),
  ];
  return {
    start: [
      allow(["s3:ListBucket"], [bucket.bucketArn, ...others]),
      allow(readVersions, [...objects("scenarios/*", "deliveries/*"), ...others.map((arn) => `${arn}/*`)]),
      allow(["s3:GetObject"], objects("submissions/*", "records/*")),
      allow(write, objects(`${ANY_RUN}/scenario.xml`, `${ANY_RUN}/request.json`, `${ANY_RUN}/inputs/*`, "records/*")),
      records("GetItem", "PutItem", "BatchWriteItem", "Query", "DeleteItem"),
      launch,
      allow(
        ["events:DescribeRule", "events:PutRule"],
        [stack.formatArn({ service: "events", resource: "rule", resourceName: eventRule })],
      ),
    ],
    step: [
      ...finishRuns,
      allow(readVersions, objects("scenarios/*")),
      launch,
      allow(["ssm:SendCommand"], [stack.formatArn({ service: "ssm", resource: "document", resourceName: document })]),
      ...Object.values(config.hosts).map((pool) => sendTo(stack, pool)),
      allow(["ssm:DescribeInstanceInformation"], ["*"]),
    ],
    sweep: finishRuns,
    check: [
      ...passwordAccess(stack, config, "lambda"),
      allow(["s3:GetObject"], objects("runs/*")),
      allow(["s3:PutObject", "s3:AbortMultipartUpload"], objects(`${ANY_RUN}/observed/*`)),
    ],
  };
}

function sendTo(stack: Stack, { instances, tags = {} }: Config["hosts"][string]): PolicyStatement {
  const ec2 = (id: string): string => stack.formatArn({ service: "ec2", resource: "instance", resourceName: id });
  const hybrid = (id: string): string =>
    stack.formatArn({ service: "ssm", resource: "managed-instance", resourceName: id });
  if (instances)
    return allow(
      ["ssm:SendCommand"],
      instances.map((id) => (id.startsWith("mi-") ? hybrid(id) : ec2(id))),
    );
  const StringEquals = Object.fromEntries(
    Object.entries(tags).map(([key, value]) => [`ssm:resourceTag/${key}`, value]),
  );
  return allow(["ssm:SendCommand"], [ec2("*"), hybrid("*")], { StringEquals });
}
