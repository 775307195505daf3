import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { DynamoDBClient, ScanCommand } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { GetParameterCommand, SSMClient } from "@aws-sdk/client-ssm";
import { afterAll, beforeAll, expect, onTestFailed, test, vi } from "vitest";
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
import { statuses } from "../support/sources.ts";
import { check, logCheck, rtest, scenario, workspace } from "../support/xml.ts";
import { cdk, startMinistack } from "./ministack.ts";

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

async function upload(files) {
  onTestFailed(() => console.error(ministack.log().slice(-8000)));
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
  vi.waitFor(
    async () => {
      const runs = (await stored("runs")).filter((run) => run.scenario === key);
      expect(runs).toEqual([expect.objectContaining({ finishedAt: expect.any(String) })]);
      return runs[0];
    },
    { timeout: 100_000, interval: 500 },
  );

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
});

test("an invalid scenario becomes a visible run", async () => {
  await upload({ "scenarios/broken.xml": "<scenario><rtestCollection>" });
  expect(await finishedRun("scenarios/broken.xml")).toMatchObject({ status: "error", invalid: true });
});
