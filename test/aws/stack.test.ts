import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { App, CfnParameter, Stack, Validations } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../lib/config/schema.ts";
import { FULL_CONFIG } from "../rig/full-config.ts";
import { CONFIG } from "../rig/rig.ts";
import { synthesize, Template } from "../rig/template.ts";
import { dist, folderWith } from "../support/project.ts";

const { Assay, AssayStack } = await import(path.join(dist, "infra.js"));
const run = promisify(execFile);
const { context } = JSON.parse(readFileSync("cdk.json", "utf8"));
const statementsIn = (resources) => resources.flatMap(({ PolicyDocument }) => PolicyDocument.Statement);

describe("the whole stack", async () => {
  const template = await synthesize(FULL_CONFIG);
  // CDK's own functions, which fill and empty the viewer's bucket, have roles that CDK writes.
  const some = (type) => {
    const found = template.all(type).filter(({ id }) => !/^Custom(CDKBucketDeployment|S3AutoDelete)/.test(id));
    expect(found, type).not.toEqual([]);
    return found;
  };
  const expectAll = (type, facts) => expect(some(type)).toMatchObject(some(type).map(() => facts));

  test("encrypts what it stores", () => {
    const ServerSideEncryptionConfiguration = [{ ServerSideEncryptionByDefault: { SSEAlgorithm: "AES256" } }];
    expectAll("S3::Bucket", { BucketEncryption: { ServerSideEncryptionConfiguration } });
    expectAll("DynamoDB::Table", { SSESpecification: { SSEEnabled: true } });
    expectAll("SQS::Queue", { SqsManagedSseEnabled: true });
    expectAll("SNS::Topic", { KmsMasterKeyId: some("KMS::Key")[0].arn });
    expectAll("KMS::Key", { EnableKeyRotation: true });
  });

  test("refuses plain HTTP, and grants nothing to the public", () => {
    const refusesHttp = ({ Effect, Condition }) =>
      Effect === "Deny" && Condition.Bool["aws:SecureTransport"] === "false";
    const ofTables = some("DynamoDB::Table").map(({ ResourcePolicy }) => ResourcePolicy);
    const policies = statementsIn(["S3::BucketPolicy", "SQS::QueuePolicy", "SNS::TopicPolicy"].flatMap(some));
    expect(policies.filter(refusesHttp).flatMap(({ Resource }) => Resource)).toEqual(
      expect.arrayContaining(["S3::Bucket", "SQS::Queue", "SNS::Topic"].flatMap(some).map(({ arn }) => arn)),
    );
    for (const policy of ofTables) expect(statementsIn([policy]).filter(refusesHttp)).toHaveLength(1);
    const emptier = template.all("IAM::Role").find(({ id }) => id.startsWith("CustomS3AutoDelete")).arn;
    const grants = policies.filter(({ Effect, Principal }) => Effect === "Allow" && Principal.AWS !== emptier);
    for (const { Principal, Condition } of grants) {
      expect([Object.keys(Principal), JSON.stringify(Condition)]).toEqual([
        ["Service"],
        expect.stringContaining("SourceArn"),
      ]);
    }
    const blocks = ["BlockPublicAcls", "BlockPublicPolicy", "IgnorePublicAcls", "RestrictPublicBuckets"];
    expectAll("S3::Bucket", { PublicAccessBlockConfiguration: Object.fromEntries(blocks.map((name) => [name, true])) });
    expectAll("Lambda::Permission", { SourceArn: expect.any(String) });
  });

  test("can recover its data, and leaves just that behind when it is deleted", () => {
    expectAll("DynamoDB::Table", { PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true } });
    expect(template.dataBucket.VersioningConfiguration).toEqual({ Status: "Enabled" });
    for (const policy of ["DeletionPolicy", "UpdateReplacePolicy"]) {
      const retained = Object.values(template.raw.Resources).filter((resource) => resource[policy] === "Retain");
      expect(retained.map(({ Type }) => Type)).toEqual(["AWS::S3::Bucket", "AWS::DynamoDB::Table"]);
    }
  });

  test("expires runs, old versions and logs", () => {
    expectAll("DynamoDB::Table", { TimeToLiveSpecification: { AttributeName: "expiresAt", Enabled: true } });
    const [all, ...byPrefix] = template.dataBucket.LifecycleConfiguration.Rules;
    expect(all).toMatchObject({ NoncurrentVersionExpiration: { NoncurrentDays: 7 }, ExpiredObjectDeleteMarker: true });
    expect([all.Prefix, all.ExpirationInDays]).toEqual([undefined, undefined]);
    expect(byPrefix).toEqual(
      ["runs/", "records/", "submissions/"].map((Prefix) => ({ Prefix, ExpirationInDays: 31, Status: "Enabled" })),
    );
    expectAll("Logs::LogGroup", { RetentionInDays: 90 });
    expectAll("Lambda::Function", { LoggingConfig: { LogGroup: expect.any(String) } });
    expectAll("StepFunctions::StateMachine", { LoggingConfiguration: { Level: "ALL" } });
  });

  test("names every action, and grants on every resource only those that take none", () => {
    const granted = statementsIn(["IAM::Policy", "IAM::ManagedPolicy"].flatMap(some));
    expect(granted.flatMap(({ Action }) => Action).filter((action) => action.includes("*"))).toEqual([]);
    const anywhere = granted.filter(({ Resource }) => [Resource].flat().includes("*")).flatMap(({ Action }) => Action);
    const resourceless =
      /^(ssm:(GetCommandInvocation|CancelCommand|DescribeInstanceInformation)|logs:\w+(Deliver(y|ies)|ResourcePolic(y|ies))|logs:DescribeLogGroups|ec2:\w+(NetworkInterfaces?|Subnets|IpAddresses))$/;
    expect(anywhere.filter((action) => !resourceless.test(action))).toEqual([]);
    expect(some("IAM::Role").flatMap(({ ManagedPolicyArns = [] }) => ManagedPolicyArns)).toEqual([]);
  });

  test("loses no event, and sends every alarm to the topic", () => {
    const [{ arn: topic }] = some("SNS::Topic");
    expectAll("Events::Rule", { Targets: [{ DeadLetterConfig: { Arn: some("SQS::Queue")[0].arn } }] });
    expectAll("CloudWatch::Alarm", { AlarmActions: [topic] });
    expectAll("SNS::Subscription", { TopicArn: topic, Protocol: "email", Endpoint: "data@example.org" });
    const functions = some("Lambda::Function").map(({ name }) => name);
    const [machine] = some("StepFunctions::StateMachine");
    const watched = ({ MetricName, Dimensions }) => `${MetricName} ${Dimensions[0].Value}`;
    expect(some("CloudWatch::Alarm").map(watched)).toEqual([
      expect.stringContaining("MessagesVisible"),
      `ExecutionsFailed ${machine.arn}`,
      ...functions.flatMap((name) => [`Errors ${name}`, `Throttles ${name}`]),
      `Ticks ${machine.name}`,
    ]);
    expect(some("CloudWatch::Alarm").at(-1)).toMatchObject({
      ComparisonOperator: "LessThanThreshold",
      TreatMissingData: "breaching",
    });
  });
});

test.each([
  ["the least", {}],
  ["a VPC and notifications", FULL_CONFIG],
])("cdk-nag and the CloudFormation validator find nothing in a stack with %s", (_, config) => {
  const app = new App({ outdir: folderWith(), context });
  new AssayStack(app, "Assay", { config });
  // Shows that both are looking.
  const control = new Bucket(new Stack(app, "Control"), "Bucket");
  control.node.defaultChild.addPropertyOverride("Misspelt", true);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  expect(() => app.synth()).toThrow();
  const { pluginReports } = JSON.parse(readFileSync(path.join(app.outdir, "validation-report.json"), "utf8"));
  const findings = pluginReports
    .flatMap(({ violations }) => violations)
    .flatMap(({ ruleName, violatingConstructs }) =>
      violatingConstructs.map((one) => `${one.constructPath} ${ruleName}`),
    );
  expect(findings).toEqual(
    ["AwsSolutions-S1", "AwsSolutions-S10", "F3002"].map((rule) => `Control/Bucket/Resource ${rule}`),
  );
});

test("a stack has no topic unless it is asked for one, and a retention must leave room for a wait", async () => {
  const template = await synthesize(CONFIG);
  expect(["SNS::Topic", "KMS::Key"].flatMap((type) => template.all(type))).toEqual([]);
  for (const retentionDays of [29, 0, 30.5, "90", null]) {
    expect(() => parseConfig({ retentionDays }, "c.json")).toThrow(/^c.json: retentionDays: .*from 30 .*"forever"$/);
  }
  expect(() => parseConfig({ notify: {} }, "c.json")).toThrow("notify: needs emails, a topic or both");
});

test("a configuration that holds CDK tokens is refused, with their places", () => {
  const stack = new Stack();
  const config = {
    buckets: ["plain", new Bucket(stack, "Own").bucketName],
    retentionDays: new CfnParameter(stack, "Days", { type: "Number" }).valueAsNumber,
    hosts: {
      a: { instances: new CfnParameter(stack, "Ids", { type: "CommaDelimitedList" }).valueAsList },
      b: { tags: { [stack.region]: `in-${stack.account}` } },
    },
  };
  expect(() => new Assay(stack, "Assay", { config })).toThrow(
    "config.buckets.1, config.retentionDays, config.hosts.a.instances, a key of config.hosts.b.tags: a CDK token",
  );
});

test("a user's app imports the package by its name, with types, and holds two instances in one stack", async () => {
  const cwd = folderWith({
    "package.json": '{"type":"module"}',
    "app.ts": `
      import { FORMAT_VERSION, parseScenario, type RunResult } from "assay";
      import { Assay, type AssayConfig } from "assay/cdk";
      import { App, Stack } from "aws-cdk-lib";
      import { Topic } from "aws-cdk-lib/aws-sns";
      const stack = new Stack(new App({ outdir: "out", context: ${JSON.stringify(context)} }), "Assay");
      const config: AssayConfig = { retentionDays: "forever", notify: { topic: "arn:aws:sns:us-east-1:000000000000:theirs" } };
      new Assay(stack, "One", { config });
      new Assay(stack, "Two", { notify: { topic: new Topic(stack, "Own"), emails: ["a@example.org"] } });
      // @ts-expect-error
      const wrong: AssayConfig = { retentionDays: "never" };
      const version: RunResult["formatVersion"] = FORMAT_VERSION;
      if (parseScenario(Buffer.from("<scenario/>"), { file: "s.xml" }).scenario) throw new Error("An empty scenario is valid");
      App.of(stack)?.synth();`,
  });
  const installed = path.join(cwd, "node_modules", "assay");
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  cpSync("package.json", path.join(installed, "package.json"));
  cpSync(dist, path.join(installed, "dist"), {
    recursive: true,
    filter: (file) => !file.startsWith(path.join(dist, "cdk-")),
  });
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    mkdirSync(path.dirname(path.join(cwd, "node_modules", name)), { recursive: true });
    symlinkSync(path.resolve("node_modules", name), path.join(cwd, "node_modules", name), "junction");
  }
  const tsc = (args, options) =>
    run(process.execPath, [path.resolve("node_modules/typescript/bin/tsc"), ...args], options).catch(({ stdout }) =>
      expect.fail(stdout),
    );
  await tsc(["-p", "tsconfig.types.json", "--outDir", path.join(installed, "dist/types")]);
  const types = ["--typeRoots", path.resolve("node_modules/@types"), "--types", "node"];
  await tsc(["app.ts", "--strict", "--module", "nodenext", ...types], { cwd });
  await run(process.execPath, ["app.js"], { cwd });

  const template = new Template(path.join(cwd, "out"));
  const deployments = Object.values(template.outputs).map((output) => JSON.parse(output));
  expect(deployments).toMatchObject([{ topicArn: expect.stringMatching(/:theirs$/) }, { retentionDays: 180 }]);
  expect(Object.keys(deployments[0]).filter((key) => deployments[0][key] === deployments[1][key])).toEqual([]);
  expect(template.all("SNS::Subscription")).toMatchObject([{ TopicArn: deployments[1].topicArn }]);
  expect(template.all("S3::Bucket").flatMap((bucket) => bucket.LifecycleConfiguration?.Rules.length ?? [])).toEqual([
    1, 4,
  ]);
  expect(template.all("DynamoDB::Table").map((table) => table.TimeToLiveSpecification?.Enabled)).toEqual([
    undefined,
    true,
  ]);
});
