import { ArnFormat, CfnOutput, Duration, Names, Size, Stack } from "aws-cdk-lib";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import type { IManagedPolicy } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { DefinitionBody, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import type { Deployment } from "../lib/aws/cloud.ts";
import { DEPLOYMENT_OUTPUT } from "../lib/aws/cloud.ts";
import { type ConfigInput, parseConfig } from "../lib/config/schema.ts";
import definition from "../statemachines/run.asl.json" with { type: "json" };
import { AssayFunction, type AssayFunctionProps } from "./assay-function.ts";
import type { FunctionName } from "./bundles.ts";
import { type Network, networkOf, passwordAccess, warnOfUnreadablePasswords } from "./connections.ts";
import { Events } from "./events.ts";
import { HostAccess } from "./host-access.ts";
import { permissionsOf } from "./permissions.ts";
import { Storage } from "./storage.ts";

/** `vpc`, `vpcSubnets` and `securityGroups` are for the check Lambda, and outrank the configuration's `vpc`. */
export interface AssayProps extends Network {
  /** What assay.config.json holds. */
  config?: ConfigInput;
}

/** All of Assay. */
export class Assay extends Construct {
  readonly bucket: IBucket;
  readonly table: ITable;
  readonly stateMachine: StateMachine;
  /** Attach it to the role of each host. */
  readonly hostPolicy: IManagedPolicy;

  constructor(scope: Construct, id: string, props: AssayProps = {}) {
    super(scope, id);
    const stack = Stack.of(this);
    const config = parseConfig(props.config ?? {}, "config");
    const storage = new Storage(this, "Storage");
    const hosts = new HostAccess(this, "Hosts", storage.bucket);
    hosts.policy.addStatements(...passwordAccess(stack, config, "hosts"));
    warnOfUnreadablePasswords(this, config);
    // The functions start executions, and the executions call the functions: a known name breaks that circle.
    const stateMachineName = Names.uniqueResourceName(this, { maxLength: 60 });
    const deployment: Deployment = {
      bucket: storage.bucket.bucketName,
      table: storage.table.tableName,
      document: hosts.document.ref,
      stateMachineArn: stack.formatArn({
        service: "states",
        resource: "stateMachine",
        resourceName: stateMachineName,
        arnFormat: ArnFormat.COLON_RESOURCE_NAME,
      }),
      eventRule: `${stateMachineName}-on`,
    };
    const permissions = permissionsOf(stack, storage, deployment, config);
    const deadLetters = new Queue(this, "DeadLetters", {
      retentionPeriod: Duration.days(14),
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
    const lambda = (
      name: FunctionName,
      props: Pick<AssayFunctionProps, "memoryMb" | "disk" | "deadLetters" | "network">,
    ): IFunction =>
      new AssayFunction(this, name, { name, config, deployment, permissions: permissions[name], ...props }).function;
    const disk = Size.gibibytes(10);
    const start = lambda("start", { memoryMb: 1024, disk, deadLetters });
    const step = lambda("step", { memoryMb: 1024 });
    const sweep = lambda("sweep", { memoryMb: 1024, deadLetters });
    // A new account allows no more memory than this.
    const check = lambda("check", { memoryMb: 3008, disk, network: networkOf(this, props, config) });

    this.stateMachine = new StateMachine(this, "StateMachine", {
      stateMachineName,
      definitionBody: DefinitionBody.fromString(JSON.stringify(definition)),
      definitionSubstitutions: { StepFunction: step.functionArn, CheckFunction: check.functionArn },
    });
    step.grantInvoke(this.stateMachine);
    check.grantInvoke(this.stateMachine);

    new Events(this, "Events", { deployment, config, start, sweep, deadLetters });
    new CfnOutput(this, "Deployment", { description: DEPLOYMENT_OUTPUT, value: stack.toJsonString(deployment) });

    this.bucket = storage.bucket;
    this.table = storage.table;
    this.hostPolicy = hosts.policy;
  }
}
