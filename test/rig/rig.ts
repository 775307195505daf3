import { readFileSync } from "node:fs";
import { paginateScan } from "@aws-sdk/client-dynamodb";
import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { expect, onTestFinished, vi } from "vitest";
import { DynamoRecords } from "../../lib/aws/dynamo-records.ts";
import { S3Objects } from "../../lib/aws/s3-objects.ts";
import { readJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { partitions } from "../../lib/run/run-records.ts";
import { folderWith } from "../support/project.ts";
import { SimulatedClock } from "./clock.ts";
import { serveStack } from "./cloudformation.ts";
import { EventBridge } from "./event-bridge.ts";
import { allows, hostStatements, needsOf, needsOfS3Request } from "./iam.ts";
import { serveJson } from "./json-service.ts";
import { clientsOf, Lambdas } from "./lambdas.ts";
import { serveSns } from "./sns.ts";
import { Ssm } from "./ssm.ts";
import { StepFunctions } from "./step-functions.ts";
import { startDynamo, startS3 } from "./stores.ts";
import { ACCOUNT, REGION, synthesize } from "./template.ts";

export const CONFIG = {
  hosts: {
    fme: { tags: { "assay:pool": "fme" }, limit: 2 },
    next: { instances: ["mi-0123456789abcdef0"] },
    wide: { tags: { "assay:wide": "yes" }, limit: 8 },
  },
  defaultHost: "fme",
  buckets: ["partner-drop"],
};

export const HOST_ENV = { AWS_ACCESS_KEY_ID: "host", AWS_SECRET_ACCESS_KEY: "test", AWS_EC2_METADATA_DISABLED: "true" };

const defaultHosts = () => [
  { id: "i-0000000a", tags: { "assay:pool": "fme", "assay:wide": "yes" } },
  { id: "mi-0123456789abcdef0" },
];

/** The synthesized stack, running in this process. A test that causes a call which its policies refuse fails. */
export async function startRig({ config = CONFIG, hosts = defaultHosts() } = {}) {
  const template = await synthesize(config);
  const clock = new SimulatedClock();
  const bucket = template.outputs.Bucket;
  const rig = new Rig({ template, clock, bucket, hosts });
  const invoke = (arn, payload) => rig.lambdas.invoke(arn, payload);
  rig.bus = new EventBridge({ rules: template.all("Events::Rule"), clock, invoke });
  const s3 = await startS3(
    [bucket, ...(config.buckets ?? [])],
    (request) => rig.onS3Request(request),
    template.dataBucket.CorsConfiguration?.CorsRules,
  );
  const dynamo = await startDynamo(template.all("DynamoDB::Table")[0]);
  const [{ name, Content: content }] = template.all("SSM::Document");
  rig.ssm = new Ssm({
    document: { name, content },
    hosts,
    folder: folderWith(),
    clock,
    env: { ...HOST_ENV, AWS_ENDPOINT_URL: s3.endpoint },
    download: (url) => rig.downloadAsset(url),
  });
  rig.sfn = new StepFunctions({
    machine: template.all("StepFunctions::StateMachine")[0],
    clock,
    invoke,
    emit: rig.bus.emit,
  });
  const servers = {
    s3,
    dynamo,
    ssm: await serveJson(rig.ssm),
    sfn: await serveJson(rig.sfn),
    events: await serveJson(rig.bus),
    sns: await serveSns(rig.published),
    cloudformation: await serveStack(template),
  };
  const ssmOfHosts = await serveJson({
    GetParameter: (input) => {
      rig.hostNeeds.push(...needsOf("GetParameter", input));
      return rig.ssm.GetParameter(input);
    },
  });
  rig.ssm.env.AWS_ENDPOINT_URL_SSM = ssmOfHosts.endpoint;
  rig.endpoints = Object.fromEntries(Object.entries(servers).map(([service, { endpoint }]) => [service, endpoint]));
  rig.lambdas = new Lambdas({ template, endpoints: rig.endpoints, clock, hosts });
  rig.clients = clientsOf(rig.endpoints);
  rig.deployment = JSON.parse(template.functions[0].Environment.Variables.ASSAY_DEPLOYMENT);
  rig.objects = new S3Objects(s3.client, bucket);
  rig.records = new DynamoRecords({
    client: rig.clients.dynamo,
    table: template.outputs.Table,
    objects: rig.objects,
    clock,
  });

  // With POWERTOOLS_DEV, the handlers log through the global console, and by default measure nothing.
  vi.stubEnv("POWERTOOLS_METRICS_DISABLED", "false");
  const spies = ["debug", "log", "info", "warn", "error"].map((level) =>
    vi.spyOn(console, level).mockImplementation((line) => rig.logs.push(String(line))),
  );
  onTestFinished(async () => {
    rig.ssm.close();
    rig.lambdas.intercept = () => new Promise(() => {});
    clock.stop();
    await Promise.all([rig.lambdas, ssmOfHosts, ...Object.values(servers)].map((part) => part.close()));
    for (const spy of spies) spy.mockRestore();
    expect([...rig.lambdas.denied, ...rig.deniedToHosts]).toEqual([]);
  });
  return rig;
}

class Rig {
  logs = [];
  /** What went to SNS. */
  published = [];
  hostNeeds = [];
  /** How events spell a key. AWS does not say. */
  spell = (key) => key;
  #sequence = 0;

  constructor(parts) {
    Object.assign(this, parts);
  }

  async upload(files, bucket = this.bucket) {
    const objects = new S3Objects(this.clients.s3, bucket);
    for (const [key, body] of Object.entries(files)) await objects.write(key, body);
  }

  remove(Key) {
    return this.clients.s3.send(new DeleteObjectCommand({ Bucket: this.bucket, Key }));
  }

  /** Oldest first. */
  async runs() {
    return (await this.records.query(partitions.runs)).map(({ value }) => value);
  }

  settled() {
    return this.until(() => this.bus.pending === 0 && this.sfn.executions.every(({ status }) => status !== "RUNNING"));
  }

  /** The leases, places in queues and marks of open runs that are still in the table. */
  async leftovers() {
    const found = [];
    for await (const { Items } of paginateScan({ client: this.clients.dynamo }, { TableName: this.deployment.table })) {
      found.push(...Items.map(({ pk, sk }) => `${pk.S} ${sk.S}`));
    }
    return found.filter((key) => /^(lease#|queue#|open )/.test(key));
  }

  /** Waits until nothing is under way, and gives every run's result document. */
  async results() {
    await this.settled();
    return Promise.all(
      (await this.runs()).map(async (run) => (await readJson(this.objects, keys.result(run.id))) ?? run),
    );
  }

  /** Uploads the files in order, and gives the one run that this starts. */
  async run(files) {
    const before = new Set((await this.runs()).map(({ id }) => id));
    await this.upload(files);
    const started = (await this.results()).filter(({ id }) => !before.has(id));
    expect(started).toHaveLength(1);
    return started[0];
  }

  /** A GET that has passed the authorizer, as API Gateway hands it to the api function. */
  async get(url) {
    const [rawPath, rawQueryString = ""] = url.split("?");
    const { arn } = this.template.functions.find(({ job }) => job === "api");
    const { statusCode, body } = await this.lambdas.invoke(arn, { rawPath, rawQueryString });
    return { status: statusCode, body: JSON.parse(body) };
  }

  /** For a command line that is to find this stack. */
  get env() {
    const names = { dynamo: "DYNAMODB", events: "EVENTBRIDGE" };
    const variableOf = (service) => `AWS_ENDPOINT_URL_${names[service] ?? service.toUpperCase()}`;
    return Object.fromEntries(
      Object.entries(this.endpoints).map(([service, endpoint]) => [variableOf(service), endpoint]),
    );
  }

  async until(condition) {
    do await new Promise((resolve) => setTimeout(resolve, 20));
    while (!(await condition()));
  }

  get deniedToHosts() {
    const statements = hostStatements(this.template);
    return this.hostNeeds.filter((need) => !allows(statements, need));
  }

  downloadAsset(url) {
    const [, Bucket, Key] = /^https:\/\/([^.]+)\.s3\.[^/]+\/(.+)$/.exec(url);
    this.hostNeeds.push(...needsOf("GetObject", { Bucket, Key }));
    return readFileSync(this.template.asset(Key));
  }

  onS3Request({ method, bucket, key, query, accessKey, status, etag }) {
    if (accessKey === HOST_ENV.AWS_ACCESS_KEY_ID)
      this.hostNeeds.push(...needsOfS3Request({ method, bucket, key, query }));
    const isCreated = method === (query.has("uploadId") ? "POST" : "PUT");
    const isDeleted = method === "DELETE" && !query.has("uploadId");
    if (key === "" || status >= 300 || !(isCreated || isDeleted) || /^(runs|records)\//.test(key)) return;
    const sequencer = (++this.#sequence).toString(16).toUpperCase().padStart(18, "0");
    this.bus.emit({
      source: "aws.s3",
      "detail-type": isCreated ? "Object Created" : "Object Deleted",
      region: REGION,
      detail: {
        bucket: { name: bucket },
        object: { key: this.spell(key), etag: etag?.replaceAll('"', ""), sequencer },
        requester: ACCOUNT,
      },
    });
  }
}
