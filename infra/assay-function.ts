import { Duration, type Size, Stack } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import type { Deployment } from "../lib/aws/cloud.ts";
import type { Config } from "../lib/config/schema.ts";
import { type FunctionName, withFunctionFolder } from "./bundles.ts";
import { type Network, networkAccess } from "./connections.ts";
import { logGroupOf } from "./log-group.ts";
import { acknowledge } from "./nag.ts";

export interface AssayFunctionProps {
  name: FunctionName;
  config: Config;
  deployment: Deployment;
  memoryMb: number;
  timeout?: Duration;
  disk?: Size;
  network?: Network;
  /** For a function that events invoke: takes those on which it keeps failing. */
  deadLetters?: IQueue;
  permissions: PolicyStatement[];
}

/** A Lambda with a role and a log group of its own. */
export class AssayFunction extends Construct {
  readonly function: LambdaFunction;

  constructor(scope: Construct, id: string, props: AssayFunctionProps) {
    super(scope, id);
    const logGroup = logGroupOf(this, "Logs");
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    const logging = new PolicyStatement({
      actions: ["logs:CreateLogStream", "logs:PutLogEvents"],
      resources: [logGroup.logGroupArn],
    });
    this.function = withFunctionFolder(
      props.name,
      props.config,
      (folder) =>
        new LambdaFunction(this, "Function", {
          description: `Assay: ${props.name}`,
          runtime: Runtime.NODEJS_24_X,
          code: Code.fromAsset(folder),
          handler: "index.handler",
          timeout: props.timeout ?? Duration.minutes(15),
          memorySize: props.memoryMb,
          ephemeralStorageSize: props.disk,
          environment: { ASSAY_DEPLOYMENT: Stack.of(this).toJsonString(props.deployment) },
          ...props.network,
          deadLetterQueue: props.deadLetters,
          role,
          logGroup,
          initialPolicy: [logging, ...networkAccess(props.network), ...props.permissions],
        }),
    );
    acknowledge(role, "functionRole");
    acknowledge(this.function, "runtime");
  }
}
