import { Annotations, Fn, Stack } from "aws-cdk-lib";
import { SecurityGroup, Subnet, Vpc } from "aws-cdk-lib/aws-ec2";
import { Effect, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { FunctionOptions } from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";
import type { Config } from "../lib/config/schema.ts";
import { notInLambda, parameterOf } from "../lib/config/secrets.ts";
import { isReachedByHosts, isReachedByLambda } from "../lib/gateway/types.ts";

/** Where the check Lambda runs, so that it reaches databases. */
export type Network = Pick<FunctionOptions, "vpc" | "vpcSubnets" | "securityGroups">;

/** Reading the passwords of just those connections that the hosts, or the Lambda, reach. */
export function passwordAccess(stack: Stack, config: Config, reader: "hosts" | "lambda"): PolicyStatement[] {
  const parameters = Object.values(config.connections)
    .filter(reader === "lambda" ? isReachedByLambda : isReachedByHosts)
    .flatMap(({ password }) => parameterOf(password) ?? []);
  const resources = [...new Set(parameters)].map((name) =>
    stack.formatArn({ service: "ssm", resource: "parameter", resourceName: name.slice(1) }),
  );
  return resources.length > 0 ? [new PolicyStatement({ actions: ["ssm:GetParameter"], resources })] : [];
}

/** No error, since the same configuration serves `assay run`, where the variable can be read. */
export function warnOfUnreadablePasswords(scope: Construct, config: Config): void {
  for (const [name, connection] of Object.entries(config.connections)) {
    const { password } = connection;
    if (!isReachedByLambda(connection) || password === undefined || parameterOf(password)) continue;
    Annotations.of(scope).addWarningV2(`assay:envSecret:${name}`, `Connection "${name}": ${notInLambda(password)}.`);
  }
}

export function networkOf(scope: Construct, { vpc, vpcSubnets, securityGroups }: Network, config: Config): Network {
  if (vpc || !config.vpc) return { vpc, vpcSubnets, securityGroups };
  Annotations.of(scope).acknowledgeWarning("@aws-cdk/aws-ec2:noSubnetRouteTableId", "A Lambda needs only the ids");
  const availabilityZones = [Fn.select(0, Fn.getAzs(Stack.of(scope).region))];
  return {
    vpc: Vpc.fromVpcAttributes(scope, "Vpc", { vpcId: config.vpc.id, availabilityZones }),
    vpcSubnets: { subnets: config.vpc.subnets.map((id) => Subnet.fromSubnetId(scope, id, id)) },
    securityGroups: config.vpc.securityGroups.map((id) =>
      SecurityGroup.fromSecurityGroupId(scope, id, id, { mutable: false }),
    ),
  };
}

/** What Lambda needs of a function's role to attach it to a VPC. It demands them on every resource. */
export function networkAccess({ vpc }: Network = {}): PolicyStatement[] {
  const actions = [
    "ec2:CreateNetworkInterface",
    "ec2:DeleteNetworkInterface",
    "ec2:DescribeNetworkInterfaces",
    "ec2:DescribeSubnets",
    "ec2:AssignPrivateIpAddresses",
    "ec2:UnassignPrivateIpAddresses",
  ];
  // Only the function's own code calls with this key.
  const conditions = { Null: { "lambda:SourceFunctionArn": "false" } };
  const notForCode = new PolicyStatement({ effect: Effect.DENY, actions, resources: ["*"], conditions });
  return vpc ? [new PolicyStatement({ actions, resources: ["*"] }), notForCode] : [];
}
