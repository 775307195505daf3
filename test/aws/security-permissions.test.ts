import { expect, test } from "vitest";
import { VIEWABLE } from "../../lib/api/routes.ts";
import { requestCancel } from "../../lib/run/cancel-run.ts";
import { againstBaseline } from "../baselines/checks.ts";
import { hook, hooks } from "../hooks/hooks.ts";
import { protecting } from "../protection/support.ts";
import { watchCaller } from "../rig/caller.ts";
import { FULL_CONFIG } from "../rig/full-config.ts";
import { allows, hostStatements, managedStatements, needsOf, statementsOf } from "../rig/iam.ts";
import { startRig } from "../rig/rig.ts";
import { synthesize } from "../rig/template.ts";
import { on } from "../support/databases.ts";
import { value } from "../support/datasets.ts";
import { zip } from "../support/datasets-zip.ts";
import { assay, folderWith } from "../support/project.ts";
import { sizeIs } from "../support/sources.ts";
import { check, command, logCheck, rtest, scenario, script } from "../support/xml.ts";

/** Grants that no call in the rig uses, as patterns of "holder action resource". */
const EXCUSED = [
  [
    /^(step|sweep) s3:\w+ .*\/calls\/\*$|^step s3:GetObject .*\/inputs\/files\/\*$|^step s3:\w+ .*\/candidates\/\*$/,
    "A component needs a compiler, so test/mainframe/components.test.ts makes its calls",
  ],
  [/ logs:| sqs:SendMessage |^check ec2:/, "Lambda itself makes these calls, with the function's role"],
  [/^step s3:GetObject .*\/progress\.txt$/, "Only a job on a mainframe tells its progress"],
  [/^notify kms:/, "SNS makes these calls for the publisher"],
  [/ s3:AbortMultipartUpload /, "Only after an upload in parts has failed"],
  [/^start s3:(GetObjectVersion|ListBucketVersions) /, "Events name versions, which the S3 stand-in lacks"],
  [/^start s3:\w+ .*\/kept\//, "Only for a subscription too large for an item"],
  [/^step ssm:SendCommand .*managed-instance\/\*/, "A pool by tag may hold hybrid hosts"],
  [/^user s3:GetObject .*(process\.log|details\/)/, "A report gives the address, for its reader to fetch"],
];

const holdersOf = (template) => ({
  ...Object.fromEntries(template.functions.map((one) => [one.job, statementsOf(template, one)])),
  host: hostStatements(template),
  user: managedStatements(template, "UserPolicy"),
  doctor: managedStatements(template, "DoctorPolicy"),
});

const triggered = (triggers, checks) =>
  scenario(rtest("t", { checks }), {}, `<triggerCollection>${triggers}</triggerCollection>`);

async function startInEveryWay(rig) {
  const ofDelivery = [
    logCheck("${delivery}", "a"),
    logCheck(`s3://${rig.bucket}/deliveries/a.csv`, "a"),
    logCheck("s3://partner-drop/a.csv", "a"),
  ];
  await rig.upload({
    "scenarios/on/delivery.xml": triggered('<delivery key="*"/><delivery bucket="partner-drop" key="*"/>', ofDelivery),
    "scenarios/on/event.xml": triggered('<event source="aws.glue"/>', [sizeIs("a", 1)]),
    "scenarios/pack.zip": zip({ "s.xml": scenario(rtest("t", { checks: [sizeIs("s.xml", 1)] })) }),
  });
  await rig.settled();
  await rig.upload({ "a.csv": "a" }, "partner-drop");
  await rig.upload({ "deliveries/a.csv": "a" });
  await rig.settled();
  await rig.remove("scenarios/on/event.xml");
  await rig.bus.emit({
    source: "aws.s3",
    "detail-type": "Object Created",
    detail: { bucket: { name: "partner-drop" }, object: { key: "gone.csv" } },
  });
  await rig.bus.tick();
  await rig.settled();
}

/** Its first test is too large for an item, its second leaves a log, and its third goes to a host that never answers. */
const stuck = (head) =>
  scenario(
    [
      rtest("large", { checks: [check(value("big.csv", "a 1"), "noeq", "y")] }),
      rtest("failing", { processes: [script("process.exitCode = 1")] }),
      rtest("stuck", { processes: [script("", { host: "next" })] }),
      rtest("untried", { checks: [sizeIs("big.csv", 1)] }),
      rtest("untriedAndLarge", { checks: [check(value("big.csv", "a 1"), "eq", "y".repeat(400_000))] }),
    ],
    {},
    head,
  );

/** The sweep closes a cancelled run itself, unless the run owes an after-hook. */
const STUCK = {
  "big.csv": `a\n${"x".repeat(400_000)}\n`,
  "s.xml": stuck(""),
  "hooked.xml": stuck(hooks(hook("after-all", ""))),
};

/** Holds the run at its first poll of that host, where the simulated clock would otherwise race to its end. */
async function whileStuck(rig, start, act) {
  const reached = Promise.withResolvers();
  const released = Promise.withResolvers();
  let isSent = false;
  rig.lambdas.intercept = async (call, send) => {
    isSent ||= call.command === "SendCommand" && call.input.InstanceIds[0].startsWith("mi-");
    if (isSent && call.payload.step === "poll" && !call.payload.state.unwinding) {
      reached.resolve(call.payload.state.runId);
      await released.promise;
    }
    return send();
  };
  await start();
  await act(await reached.promise);
  released.resolve();
  await rig.settled();
}

async function viewEverything(rig, { id, scenarioId }) {
  const viewable = [...VIEWABLE.files, ...VIEWABLE.folders.map((folder) => `${folder}/a`)];
  const ofRun = ["", "/tests/0", ...viewable.map((name) => `/link?key=runs/${id}/${name}`)];
  const lists = ["runs", `runs?scenario=${scenarioId}`, "scenarios", `scenarios/${scenarioId}/history?test=large`];
  for (const route of [...lists, ...ofRun.map((part) => `runs/${id}${part}`)]) {
    expect((await rig.get(`/api/${route}`)).status, route).toBe(200);
  }
}

test("every call of the functions, a host and a user is granted, and every grant is used", async () => {
  const hosts = [
    { id: "i-0000000a", tags: { "assay:pool": "fme", "assay:wide": "yes" } },
    { id: "mi-0123456789abcdef0", deaf: true },
  ];
  const rig = await startRig({ config: FULL_CONFIG, hosts });
  const user = await watchCaller(rig);
  const cwd = folderWith({
    ...Object.fromEntries(Object.entries(STUCK).map(([name, body]) => [`stuck/${name}`, body])),
    "whole/in.txt": "abc",
    "whole/new.csv": "id\n1\n",
    "whole/old.csv": "id\n2\n",
    "whole/s.xml": scenario(
      protecting("t", [{ path: "in.txt" }], {
        processes: [command("cp", ["in.txt", "out.txt"])],
        checks: [
          logCheck("out.txt", "abc"),
          againstBaseline("new.csv", "old.csv"),
          ...["near", "far"].map((name) => check(on(name, "SELECT 1"), "eq", 1)),
        ],
      }),
    ),
  });
  const cli = (...args) => assay(args, { cwd, env: user.env });
  await startInEveryWay(rig);

  // An execution that starts near the limit of its history hands over.
  rig.lambdas.intercept = ({ command, lambda, input }, send) =>
    command === "StartExecution" && lambda === "start"
      ? send({ ...input, input: input.input.replace('"events":0', '"events":7990') })
      : send();
  const whole = await cli("submit", "whole/s.xml", "--wait", "--format", "json");
  expect(whole.code).toBe(3);
  expect((await cli("accept", JSON.parse(whole.stdout).id)).stdout).toBe("Wrote whole/old.csv\n");
  const submitStuck = () => cli("submit", "stuck/s.xml");
  await whileStuck(rig, submitStuck, async (id) => {
    await rig.bus.tick();
    expect((await cli("runs", id)).stdout).toContain("large");
    await viewEverything(rig, (await rig.runs()).at(-1));
    expect((await cli("cancel", id)).stdout).toBe(`Cancelled ${id}\n`);
  });
  await whileStuck(
    rig,
    () => cli("submit", "stuck/hooked.xml"),
    (id) => cli("cancel", id),
  );
  await whileStuck(rig, submitStuck, async (id) => {
    await submitStuck();
    for (const run of await rig.runs()) if (run.id >= id) await requestCancel(rig, run.id, "Enough");
  });
  expect((await cli("runs")).stdout).toContain("cancelled");
  expect((await cli("audit", "stuck/s.xml")).stdout).toMatch(/cancelled {2}scenarios\/stuck\/s.xml {2}\S+@/);
  await viewEverything(rig, (await rig.runs())[0]);

  const { doctor: _doctor, ...holders } = holdersOf(rig.template);
  const needs = { host: rig.hostNeeds, user: user.needs };
  for (const call of rig.lambdas.calls) needs[call.lambda] = [...(needs[call.lambda] ?? []), ...call.needs];
  expect(user.needs.filter((need) => !allows(holders.user, need))).toEqual([]);

  const unused = Object.entries(holders).flatMap(([holder, statements]) =>
    statements
      .filter(({ Effect }) => Effect === "Allow")
      .flatMap((all) =>
        [all.Action]
          .flat()
          .flatMap((Action) => [all.Resource].flat().map((Resource) => ({ ...all, Action, Resource }))),
      )
      .filter((grant) => !needs[holder].some((need) => allows([grant], need)))
      .map(({ Action, Resource }) => `${holder} ${Action} ${Resource}`),
  );
  expect(unused.filter((grant) => !EXCUSED.some(([pattern]) => pattern.test(grant)))).toEqual([]);
  expect(EXCUSED.filter(([pattern]) => !unused.some((grant) => pattern.test(grant)))).toEqual([]);
});

test("each sensitive call is allowed to just those who need it", async () => {
  const template = await synthesize(FULL_CONFIG);
  const { Bucket, Table: TableName } = template.outputs;
  const [{ name: document }] = template.all("SSM::Document");
  const hosts = [
    { id: "i-0000000a", tags: { "assay:pool": "fme" } },
    { id: "i-0000000b", tags: { "assay:pool": "other" } },
  ];
  const run = "runs/20260314-091502-117-5f0c2a9e41d7";
  const send = (DocumentName, id) => ["SendCommand", { DocumentName, InstanceIds: [id] }];
  const get = (Key, from = Bucket) => ["GetObject", { Bucket: from, Key }];
  const put = (Key, to = Bucket) => ["PutObject", { Bucket: to, Key }];
  const record = (S) => ["PutItem", { TableName, Item: { pk: { S } } }];
  const cases = [
    [send(document, "i-0000000a"), "step doctor"],
    [send(document, "mi-0123456789abcdef0"), "step doctor"],
    [send("AWS-RunPowerShellScript", "i-0000000a"), ""],
    [send(document, "i-0000000b"), ""],
    [send(document, "i-0000000c"), ""],
    [send(document, "mi-0000000000000000c"), ""],
    [get("a.csv", "partner-drop"), "start check"],
    [get("a.csv", "payroll"), ""],
    [put("a.csv", "partner-drop"), ""],
    [get("scenarios/a.xml"), "start step"],
    [get(`${run}/host/0/files/0/a.csv`), "check api"],
    [get(`${run}/inputs/files/host/a.fmw`), "step check host"],
    [get(`${run}/request.json`), "step"],
    [put("scenarios/a.xml"), "user"],
    [put("deliveries/a.csv"), ""],
    [put(`${run}/jobs/0.json`), "step"],
    [put(`${run}/plan.json`), "step"],
    [put(`${run}/result.json`), "step sweep"],
    [put(`${run}/observed/0-0.json`), "check"],
    [put(`${run}/host/0/report.json`), "host"],
    [put(`${run}/inputs/files/host/a.fmw`), "start step"],
    [get("protected/1/0-0.saved"), "host"],
    [put("protected/1/0-0.saved"), "host"],
    [record("protected"), "step sweep"],
    [["GetParameter", { Name: "/db/near" }], "check"],
    [["GetParameter", { Name: "/db/far" }], "host"],
    [["GetParameter", { Name: "/db/other" }], ""],
    [record("subscriptions"), "start"],
    [record("tests#1"), "step sweep"],
    [record("audited"), "start"],
    [record("audit"), ""],
    [["PutRule", { Name: "another" }], ""],
    [["PutEvents", { Entries: [{ Source: "aws.s3" }] }], ""],
    [["Publish", { TopicArn: "arn:aws:sns:us-east-1:000000000000:another" }], ""],
  ];
  const holders = Object.entries(holdersOf(template));
  for (const [call, expected] of cases) {
    const allowed = holders.filter(([, granted]) => needsOf(...call, hosts).every((need) => allows(granted, need)));
    expect.soft(allowed.map(([holder]) => holder).join(" "), JSON.stringify(call)).toBe(expected);
  }
});
