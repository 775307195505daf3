import { paginateScan } from "@aws-sdk/client-dynamodb";
import { describe, expect, test } from "vitest";
import { DynamoRecords } from "../../lib/aws/dynamo-records.ts";
import { DAY_MS } from "../../lib/aws/retention.ts";
import { updateRecord } from "../../lib/run/update-record.ts";
import { FULL_CONFIG } from "../rig/full-config.ts";
import { namedError } from "../rig/lambdas.ts";
import { startRig } from "../rig/rig.ts";
import { sizeIs } from "../support/sources.ts";
import { logCheck, rtest, scenario, script } from "../support/xml.ts";

const start = () => startRig({ config: FULL_CONFIG });
const sized = (bytes) => scenario(rtest("t", { checks: [sizeIs("a", bytes)] }));
const waiting = (...days) =>
  scenario(rtest("t", { processes: days.map((each) => script("", { waitbefore: each * 86_400 })) }));
const SUBSCRIBED = sized(1).replace("<rtestC", '<triggerCollection><delivery key="*.shp"/></triggerCollection>$&');

async function items(rig) {
  const found = [];
  for await (const { Items } of paginateScan({ client: rig.clients.dynamo }, { TableName: rig.deployment.table })) {
    found.push(...Items);
  }
  return found;
}

const recordsWith = (rig, retentionDays) =>
  new DynamoRecords({ ...rig, client: rig.clients.dynamo, table: rig.deployment.table, retentionDays });
const expiring = (found) => [...new Set(found.filter((item) => item.expiresAt).map(({ pk }) => pk.S.split("#")[0]))];

describe("retention", () => {
  test("spares subscriptions and a run that is going, and counts from the run's start", async () => {
    const rig = await start();
    let meanwhile;
    rig.lambdas.intercept = async (call, send) => {
      if (call.payload.step === "resume") meanwhile ??= await items(rig);
      return send();
    };
    await rig.upload({ "scenarios/on.xml": SUBSCRIBED });
    await rig.settled();
    await rig.bus.tick();
    const run = await rig.run({ "scenarios/s.xml": waiting(24) });
    expect(run.status).toBe("passed");
    expect(meanwhile.map(({ pk }) => pk.S.split("#")[0])).toEqual(
      expect.arrayContaining(["runs", "tests", "open", "lease", "subscriptions", "clock"]),
    );
    expect(expiring(meanwhile).sort()).toEqual(["audit", "causes", "scenarios"]);

    const after = await items(rig);
    expect(expiring(after).sort()).toEqual([
      "audit",
      "causes",
      "of-scenario",
      "of-test",
      "runs",
      "scenarios",
      "tests",
      "verdicts",
    ]);
    const lastMs = Date.parse(run.createdAt) + 30 * DAY_MS;
    for (const { expiresAt } of after.filter(({ pk }) => /^(runs|tests)/.test(pk.S))) {
      expect(lastMs - expiresAt.N * 1000).toSatisfy((earlyMs) => earlyMs > -1000 && earlyMs < 60_000);
    }
  });

  test("hides what DynamoDB has yet to delete, also where the retention has been shortened", async () => {
    const rig = await start();
    const { id } = await rig.run({ "scenarios/s.xml": sized(1) });
    await recordsWith(rig, undefined).put("receipts", [{ key: "a", value: { old: true } }]);
    const records = recordsWith(rig, 30);
    await rig.clock.sleep(29 * DAY_MS);
    expect(await records.query("runs")).toHaveLength(1);
    await rig.clock.sleep(2 * DAY_MS);
    expect([await records.query("runs"), await records.get("runs", id)]).toEqual([[], undefined]);
    expect(await updateRecord(records, "receipts", "a", (old) => old ?? { old: false })).toEqual({ old: false });
    expect(await recordsWith(rig, undefined).query("runs")).toHaveLength(1);
  });

  test("lets a large record's object expire only if the record does", async () => {
    const rig = await start();
    const large = [{ key: "a", value: { text: "x".repeat(400_000) } }];
    for (const partition of ["subscriptions", "receipts"]) await recordsWith(rig, 30).put(partition, large);
    const rules = rig.template.dataBucket.LifecycleConfiguration.Rules;
    const daysOf = (key) =>
      rules.find((rule) => rule.ExpirationInDays && key.startsWith(rule.Prefix))?.ExpirationInDays;
    expect(Object.fromEntries((await items(rig)).map(({ pk, object }) => [pk.S, daysOf(object.S)]))).toEqual({
      subscriptions: undefined,
      receipts: 31,
    });
  });

  test("refuses at once a run whose waits would outlast its files", async () => {
    const rig = await start();
    const run = await rig.run({ "scenarios/s.xml": waiting(24, 5) });
    expect(run).toMatchObject({ status: "error", message: expect.stringContaining("more than 28 days") });
    expect([rig.ssm.commands, await rig.leftovers()]).toEqual([[], []]);
  });
});

describe("an operator", () => {
  const linesOf = (rig) => rig.logs.map((line) => JSON.parse(line));

  test("finds a run's id on each line that its functions log", async () => {
    const rig = await start();
    const text = scenario(rtest("t", { processes: [script("")], checks: [logCheck("s.xml", "^$never")] }));
    const { id } = await rig.run({ "scenarios/s.xml": text });
    const lines = linesOf(rig);
    expect(lines.filter(({ runId }) => runId !== id)).toEqual([]);
    expect([...new Set(lines.flatMap((line) => line.function_name ?? []))].sort()).toEqual([
      "check",
      "notify",
      "start",
      "step",
    ]);
    expect(lines).toContainEqual(expect.objectContaining({ level: "INFO", message: "Run finished", status: "failed" }));
  });

  test("sees each metric that is published on the dashboard, and no other", async () => {
    const rig = await start();
    await rig.upload({ "scenarios/a": "a", "scenarios/on.xml": SUBSCRIBED });
    for (const text of [sized(1), sized(2), "<scenario>"]) await rig.run({ "scenarios/s.xml": text });
    await rig.run({ "deliveries/a.csv": "", "deliveries/a.shp": "" });
    rig.lambdas.intercept = (call, send) => {
      if (call.payload.step === "resume") rig.sfn.StopExecution(rig.sfn.executions.at(-1));
      return call.payload.step === "resume" ? new Promise(() => {}) : send();
    };
    await rig.run({ "scenarios/s.xml": waiting(1) });
    await rig.bus.tick();

    const published = linesOf(rig).flatMap((line) =>
      (line._aws?.CloudWatchMetrics ?? []).flatMap(({ Namespace, Dimensions, Metrics }) =>
        Metrics.map(({ Name }) => ({
          id: [Namespace, Name, Dimensions, line.service].join(),
          Name,
          value: line[Name],
        })),
      ),
    );
    const valuesOf = (name) => published.filter(({ Name }) => Name === name).map(({ value }) => value);
    const counts = { RunsPassed: 2, RunsFailed: 1, RunsError: 1, RunsCancelled: 1, RunsInvalid: 1 };
    for (const [name, times] of Object.entries({ ...counts, UnmatchedDeliveries: 1, Ticks: 1 })) {
      expect.soft(valuesOf(name), name).toEqual(Array(times).fill(1));
    }
    const started = (await rig.runs()).filter(({ startedAt }) => startedAt);
    expect(valuesOf("RunDuration")).toEqual(started.map(({ durationMs }) => durationMs));
    expect(valuesOf("QueueTime")).toEqual(started.map((run) => Date.parse(run.startedAt) - Date.parse(run.createdAt)));

    const { widgets } = JSON.parse(rig.template.all("CloudWatch::Dashboard")[0].DashboardBody);
    const shown = widgets.flatMap(({ properties }) => properties.metrics ?? []).filter(([space]) => space === "Assay");
    expect(new Set(shown.map((metric) => metric.slice(0, 4).join()))).toEqual(new Set(published.map(({ id }) => id)));
  });

  test("is told of failed and error runs, in words and with the report's link", async () => {
    const rig = await start();
    await rig.run({ "scenarios/a": "a", "scenarios/passes.xml": sized(1) });
    const failed = await rig.run({ "scenarios/s.xml": sized(2) });
    await rig.run({ [`scenarios/${"long/".repeat(30)}"été" 道\n.xml`]: "<scenario>" });
    const finished = rig.bus.events.findLast(({ source }) => source === "assay");
    await rig.bus.emit({ ...finished, resources: ["another deployment"] });

    expect(rig.published.map(({ TopicArn }) => TopicArn)).toEqual(Array(2).fill(rig.template.all("SNS::Topic")[0].arn));
    const [first, second] = rig.published;
    expect(first.Subject).toBe("Assay: failed scenarios/s.xml");
    expect(first.Message.split("\n")).toEqual([
      "scenarios/s.xml failed.",
      "",
      "Outcome: 1 test: 1 failed",
      "Started by: upload, 000000000000",
      expect.stringMatching(/^Duration: \d/),
      `Run: ${failed.id}`,
      `Report: ${rig.template.outputs.Viewer}#/runs/${failed.id}`,
    ]);
    expect(second.Subject).toMatch(/^Assay: error \.\.\..*"ete" \?\?\.xml$/);
    expect(second.Message).toContain('"été" 道\\n.xml is invalid.');
  });

  test("has an alarm on the queue that takes an event on which the start function keeps failing", async () => {
    const rig = await start();
    rig.lambdas.intercept = () => Promise.reject(namedError("ThrottlingException"));
    await rig.upload({ "scenarios/s.xml": sized(1) });
    await rig.settled();
    expect(rig.bus.deadLetters).toMatchObject([{ event: { detail: { object: { key: "scenarios/s.xml" } } } }]);

    const { DeadLetterConfig } = rig.template
      .all("Lambda::Function")
      .find(({ arn }) => arn === rig.bus.deadLetters[0].arn);
    const queue = rig.template.all("SQS::Queue").find(({ arn }) => arn === DeadLetterConfig.TargetArn);
    expect(rig.template.all("CloudWatch::Alarm").filter(({ Namespace }) => Namespace === "AWS/SQS")).toMatchObject([
      {
        MetricName: "ApproximateNumberOfMessagesVisible",
        Dimensions: [{ Name: "QueueName", Value: `${queue.name}.queuename` }],
        ComparisonOperator: "GreaterThanOrEqualToThreshold",
        Threshold: 1,
      },
    ]);
  });
});
