import { ArnFormat, type Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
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
  { document, stateMachineArn }: Deployment,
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
  return {
    start: [
      list,
      allow(["s3:GetObject", "s3:GetObjectVersion"], objects("scenarios/*")),
      allow(["s3:PutObject"], objects(`${ANY_RUN}/scenario.xml`, `${ANY_RUN}/request.json`)),
      records("GetItem", "PutItem", "BatchWriteItem"),
      launch,
    ],
    step: [
      list,
      allow(["s3:GetObject"], objects("scenarios/*", "runs/*", "records/*")),
      allow(["s3:PutObject", "s3:AbortMultipartUpload"], objects("runs/*", "records/*")),
      records("GetItem", "PutItem", "BatchWriteItem", "Query", "DeleteItem"),
      launch,
      allow(["states:DescribeExecution"], [executions]),
      allow(["ssm:SendCommand"], [stack.formatArn({ service: "ssm", resource: "document", resourceName: document })]),
      ...Object.values(config.hosts).map((pool) => sendTo(stack, pool)),
      // These three take no resource.
      allow(["ssm:DescribeInstanceInformation", "ssm:GetCommandInvocation", "ssm:CancelCommand"], ["*"]),
    ],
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
