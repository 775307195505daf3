import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { DynamoDBClient, ScanCommand } from "@aws-sdk/client-dynamodb";
import { InvokeCommand, LambdaClient, ListFunctionsCommand } from "@aws-sdk/client-lambda";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import { GetParameterCommand, SSMClient } from "@aws-sdk/client-ssm";
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { S3Objects } from "../../lib/aws/s3-objects.ts";
import { systemClock } from "../../lib/run/engine.ts";
import { serveJson } from "../rig/json-service.ts";
import { HOST_ENV } from "../rig/rig.ts";
import { Ssm } from "../rig/ssm.ts";
import { clientOptions } from "../rig/stores.ts";
import { ACCOUNT, REGION } from "../rig/template.ts";
import { count, query } from "../support/datasets.ts";
import { places } from "../support/datasets-shapefile.ts";
import { spatialTable, sqlite } from "../support/datasets-sqlite.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { assay, folderWith } from "../support/project.ts";
import { sizeIs, statuses } from "../support/sources.ts";
import { check, command, logCheck, rtest, scenario, workspace } from "../support/xml.ts";
import { cdk, startMinistack } from "./ministack.ts";

const PATIENTLY = { timeout: 100_000, interval: 500 };
const folder = mkdtempSync(path.join(tmpdir(), "assay-deploy-"));
let ministack;
let ssmServer;
let ssm;
let outputs;
let s3;

beforeAll(async () => {
  ministack = await startMinistack(folder);
  const { endpoint } = ministack;
  s3 = new S3Client(clientOptions(endpoint));
  ssm = new Ssm({
    hosts: [{ id: "i-0000000a", tags: { "assay:pool": "default" }, env: { ASSAY_FME: fmeStandIn } }],
    folder,
    clock: { ...systemClock, active: (work) => work() },
    env: { ...HOST_ENV, AWS_ENDPOINT_URL: endpoint },
    download: (url) => new S3Objects(s3, new URL(url).host.split(".")[0]).read(new URL(url).pathname.slice(1)),
  });
  ssmServer = await serveJson(ssm);

  const outputsFile = path.join(folder, "outputs.json");
  const app = ["--app", "node test/deploy/app.mjs", "--output", path.join(folder, "cdk.out")];
  const env = { SSM_STAND_IN: ssmServer.endpoint };
  await cdk(["bootstrap", `aws://${ACCOUNT}/${REGION}`, ...app], endpoint, env);
  await cdk(["deploy", "--require-approval", "never", "--outputs-file", outputsFile, ...app], endpoint, env);
  outputs = JSON.parse(readFileSync(outputsFile, "utf8")).Assay;
  const { Parameter } = await new SSMClient(clientOptions(endpoint)).send(
    new GetParameterCommand({ Name: "assay-document" }),
  );
  ssm.document = { name: Parameter.Name, content: JSON.parse(Parameter.Value) };
}, 600_000);

afterAll(async () => {
  ssm?.close();
  await ssmServer?.close();
  ministack?.stop();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

beforeEach(({ onTestFailed }) => onTestFailed(() => console.error(ministack.log().slice(-8000))));

async function upload(files) {
  for (const [key, body] of Object.entries(files)) await new S3Objects(s3, outputs.Bucket).write(key, body);
}

/** Read straight from the table, with none of Assay's code. */
async function stored(partition) {
  const { Items } = await new DynamoDBClient(clientOptions(ministack.endpoint)).send(
    new ScanCommand({ TableName: outputs.Table }),
  );
  return Items.filter(({ pk }) => pk.S === partition).map(({ json }) => JSON.parse(json.S));
}

const finishedRun = (key) =>
  vi.waitFor(async () => {
    const runs = (await stored("runs")).filter((run) => run.scenario === key);
    expect(runs).toEqual([expect.objectContaining({ finishedAt: expect.any(String) })]);
    return runs[0];
  }, PATIENTLY);

/** As API Gateway would ask, once the token has passed. */
async function fromApi(rawPath, rawQueryString = "") {
  const lambda = new LambdaClient(clientOptions(ministack.endpoint));
  const { Functions } = await lambda.send(new ListFunctionsCommand({}));
  const { FunctionName } = Functions.find(({ Description }) => Description === "Assay: api");
  const { Payload } = await lambda.send(
    new InvokeCommand({ FunctionName, Payload: JSON.stringify({ rawPath, rawQueryString }) }),
  );
  return JSON.parse(JSON.parse(Payload.transformToString()).body);
}

test("the deployed stack runs an uploaded scenario, and stores the right verdicts", async () => {
  const data = {
    ...places("towns", ["Ayr", "Bath", "Cork"]),
    ...(await sqlite("plots.sqlite", spatialTable("plots", "POLYGON", [["a", "POLYGON((0 0,3 0,3 2,0 2,0 0))"]]), {
      spatial: true,
    })),
  };
  const copy = Object.fromEntries(Object.keys(data).map((name) => [`result/${name}`, `data/${name}`]));
  await upload({
    ...Object.fromEntries(Object.entries(data).map(([name, body]) => [`scenarios/towns/data/${name}`, body])),
    "scenarios/towns/towns.fmw": fmeWorkspace({ copy }),
    "scenarios/towns/towns.xml": scenario([
      rtest("right", {
        processes: [workspace("towns.fmw", { waitbefore: 1, copylogto: "result/fme.log" })],
        checks: [
          check(count("result/towns.shp"), "eq", "3"),
          check(query("result/plots.sqlite", "SELECT ST_Area(geom) AS observedvalue FROM plots"), "eq", "6"),
          logCheck("result/fme.log", "was SUCCESSFUL"),
        ],
      }),
      rtest("wrong", { checks: [check(count("result/towns.shp"), "eq", "4")] }),
    ]),
  });
  const run = await finishedRun("scenarios/towns/towns.xml");
  const tests = Object.fromEntries((await stored(`tests#${run.id}`)).map((result) => [result.id, result]));
  expect(run.message).toBeUndefined();
  expect(tests.right.checks.map(({ status, message }) => (status === "passed" ? status : message))).toEqual([
    "passed",
    "passed",
    "passed",
  ]);
  expect(statuses(tests.right.processes)).toEqual(["passed"]);
  expect(tests.wrong.checks).toMatchObject([{ status: "failed", expected: "4", observed: "3" }]);
  expect(run.status).toBe("failed");

  expect(await fromApi(`/api/runs/${run.id}`)).toMatchObject({ tests: [{ status: "passed" }, { status: "failed" }] });
  const { url } = await fromApi(`/api/runs/${run.id}/link`, `key=${tests.right.processes[0].log}`);
  expect(new URL(url).port).toBe(new URL(ministack.endpoint).port);
  expect(await (await fetch(url)).text()).toContain("was SUCCESSFUL");
});

test("an invalid scenario becomes a visible run", async () => {
  await upload({ "scenarios/broken.xml": "<scenario><rtestCollection>" });
  expect(await finishedRun("scenarios/broken.xml")).toMatchObject({ status: "error", invalid: true });
});

test("a delivery starts the scenario that subscribed to it", async () => {
  const checks = [
    check(count("${delivery}"), "eq", "2"),
    sizeIs(`s3://${outputs.Bucket}/deliveries/\${deliveryKey}`, 6),
  ];
  const triggers = '<triggerCollection><delivery key="roads/*.csv"/></triggerCollection>';
  await upload({ "scenarios/roads.xml": scenario(rtest("t", { checks }), {}, triggers) });
  await vi.waitFor(async () => expect(await stored("subscriptions")).toHaveLength(1), PATIENTLY);
  await upload({ "deliveries/roads/a.csv": "n\n1\n2\n" });
  expect(await finishedRun("scenarios/roads.xml")).toMatchObject({ status: "passed", trigger: { kind: "delivery" } });
});

test("assay submit --wait gives the verdict, and a failure is published to the topic", async () => {
  const sqs = (action, input) =>
    fetch(ministack.endpoint, {
      method: "POST",
      headers: { "x-amz-target": `AmazonSQS.${action}`, "content-type": "application/x-amz-json-1.0" },
      body: JSON.stringify(input),
    }).then((response) => response.json());
  const { QueueUrl } = await sqs("CreateQueue", { QueueName: "inbox" });
  const { topicArn } = JSON.parse(Object.values(outputs).find((output) => output.startsWith("{")));
  await new SNSClient(clientOptions(ministack.endpoint)).send(
    new SubscribeCommand({ TopicArn: topicArn, Protocol: "sqs", Endpoint: `arn:aws:sqs:${REGION}:${ACCOUNT}:inbox` }),
  );

  const copying = rtest("t", { processes: [command("cp", ["in.txt", "out.txt"])], checks: [sizeIs("out.txt", 4)] });
  const cwd = folderWith({ "copy/in.txt": "abc", "copy/s.xml": scenario(copying) });
  const submitted = await assay(["submit", "copy/s.xml", "--wait"], {
    cwd,
    env: { AWS_ENDPOINT_URL: ministack.endpoint },
  });
  expect(submitted).toMatchObject({ code: 1, stdout: expect.stringContaining("expected 4, observed 3") });
  expect(submitted.stderr).toContain(`${outputs.Viewer}#/runs/`);
  await vi.waitFor(async () => {
    const { Messages = [] } = await sqs("ReceiveMessage", { QueueUrl, MaxNumberOfMessages: 10 });
    expect(Messages.map(({ Body }) => JSON.parse(Body).Subject)).toContain("Assay: failed scenarios/copy/s.xml");
  }, PATIENTLY);
});
