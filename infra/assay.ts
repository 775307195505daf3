import { ArnFormat, CfnOutput, Duration, Names, Size, Stack } from "aws-cdk-lib";
import type { Dashboard } from "aws-cdk-lib/aws-cloudwatch";
import type { IUserPool } from "aws-cdk-lib/aws-cognito";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import { type IManagedPolicy, ManagedPolicy } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { type IQueue, Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { DEPLOYMENT_OUTPUT, type Deployment } from "../lib/aws/cloud.ts";
import type { ConfigInput } from "../lib/config/schema.ts";
import { AssayFunction, type AssayFunctionProps } from "./assay-function.ts";
import type { FunctionName } from "./bundles.ts";
import { type Network, networkOf, passwordAccess, warnOfUnreadablePasswords } from "./connections.ts";
import { doctorPermissions } from "./doctor-permissions.ts";
import { Events } from "./events.ts";
import { fixedConfig } from "./fixed-config.ts";
import { HostAccess } from "./host-access.ts";
import { Monitoring } from "./monitoring.ts";
import { acknowledge } from "./nag.ts";
import { type NotifyProps, topicOf } from "./notifications.ts";
import { bucketArns, permissionsOf, sendAccess } from "./permissions.ts";
import { runMachine } from "./run-machine.ts";
import { Storage } from "./storage.ts";
import type { SignInProps } from "./viewer/sign-in.ts";
import { Viewer } from "./viewer/viewer.ts";

/** `vpc`, `vpcSubnets` and `securityGroups` are for the check Lambda, and outrank the configuration's `vpc`. */
export interface AssayProps extends Network {
  /** What assay.config.json holds. Plain values only: no CDK tokens. */
  config?: ConfigInput;
  /** Who hears of failed runs and of alarms. Each part outranks its namesake in the configuration. */
  notify?: NotifyProps;
  /** Who may open the viewer. By default, the users of a new pool. */
  signIn?: SignInProps;
}

/** All of Assay. */
export class Assay extends Construct {
  readonly bucket: IBucket;
  readonly table: ITable;
  readonly stateMachine: StateMachine;
  readonly functions: Record<"start" | "step" | "check" | "sweep" | "api", IFunction> & { notify?: IFunction };
  readonly deadLetters: IQueue;
  readonly dashboard: Dashboard;
  readonly topic?: ITopic;
  readonly viewerUrl: string;
  readonly userPool: IUserPool;
  /** Attach it to the role of each host. */
  readonly hostPolicy: IManagedPolicy;
  /** For whoever uses submit, runs and cancel. It lets them run code on the hosts. */
  readonly userPolicy: IManagedPolicy;
  /** For whoever uses doctor. So does this one. */
  readonly doctorPolicy: IManagedPolicy;

  constructor(scope: Construct, id: string, props: AssayProps = {}) {
    super(scope, id);
    const stack = Stack.of(this);
    const config = fixedConfig(props.config ?? {});
    const retentionDays = config.retentionDays === "forever" ? undefined : config.retentionDays;
    const storage = new Storage(this, "Storage", retentionDays);
    const hosts = new HostAccess(this, "Hosts", storage.bucket);
    hosts.policy.addStatements(...passwordAccess(stack, config, "hosts"));
    warnOfUnreadablePasswords(this, config);
    const topic = topicOf(this, props.notify, config);
    const viewer = new Viewer(this, "Viewer", storage.bucket, props.signIn);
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
      viewerUrl: viewer.url,
      retentionDays,
      topicArn: topic?.topicArn,
    };
    const permissions = permissionsOf(stack, storage, deployment, config);
    const deadLetters = new Queue(this, "DeadLetters", {
      retentionPeriod: Duration.days(14),
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
    const lambda = (
      name: FunctionName,
      props: Pick<AssayFunctionProps, "memoryMb" | "timeout" | "disk" | "deadLetters" | "network">,
    ): IFunction =>
      new AssayFunction(this, name, { name, config, deployment, permissions: permissions[name], ...props }).function;
    const disk = Size.gibibytes(10);
    const functions = {
      start: lambda("start", { memoryMb: 1024, disk, deadLetters }),
      step: lambda("step", { memoryMb: 1024 }),
      sweep: lambda("sweep", { memoryMb: 1024, deadLetters }),
      // A new account allows no more memory than this.
      check: lambda("check", { memoryMb: 3008, disk, network: networkOf(this, props, config) }),
      // API Gateway waits no longer.
      api: lambda("api", { memoryMb: 1024, timeout: Duration.seconds(29) }),
      ...(topic && { notify: lambda("notify", { memoryMb: 256, deadLetters }) }),
    };
    viewer.answerWith(functions.api);
    const stateMachine = runMachine(this, stateMachineName, functions.step, functions.check);
    const { rules } = new Events(this, "Events", { deployment, config, deadLetters, ...functions });
    const watched = { service: stateMachineName, functions, stateMachine, deadLetters, topic };
    this.dashboard = new Monitoring(this, "Monitoring", watched).dashboard;
    new CfnOutput(this, "Deployment", { description: DEPLOYMENT_OUTPUT, value: stack.toJsonString(deployment) });

    this.userPolicy = new ManagedPolicy(this, "UserPolicy", {
      description: "For assay submit, runs and cancel. Whoever has it can run code on the hosts.",
      statements: permissions.user,
    });
    this.doctorPolicy = new ManagedPolicy(this, "DoctorPolicy", {
      description: "For assay doctor. Whoever has it can run code on the hosts.",
      statements: [
        ...doctorPermissions(stack, {
          bucket: storage.bucket.bucketArn,
          watchedBuckets: bucketArns(stack, config),
          rules: rules.map(({ ruleArn }) => ruleArn),
          deadLetters: deadLetters.queueArn,
          checkFunction: functions.check.functionArn,
        }),
        ...sendAccess(stack, deployment.document, config),
      ],
    });
    acknowledge(this.userPolicy, "userPolicy");
    acknowledge(this.doctorPolicy, "doctorPolicy");

    this.bucket = storage.bucket;
    this.table = storage.table;
    this.stateMachine = stateMachine;
    this.functions = functions;
    this.deadLetters = deadLetters;
    this.topic = topic;
    this.viewerUrl = viewer.url;
    this.userPool = viewer.userPool;
    this.hostPolicy = hosts.policy;
  }
}
