import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { within } from "../../lib/doctor/finding.ts";
import { nodeFinding } from "../../lib/doctor/node.ts";
import { serveDoctor } from "../rig/doctor-services.ts";
import { startRig } from "../rig/rig.ts";
import { startSqlServer } from "../stand-ins/sql-server.ts";
import { configOf, freePort, login, PASSWORD } from "../support/databases.ts";
import { fmeStandIn } from "../support/fme.ts";
import { assay, folderWith, writeFiles } from "../support/project.ts";

const startServer = () => startSqlServer(PASSWORD, { "SELECT 1 AS one": { columns: { one: "bit" }, rows: [[1]] } });
const tagged = (id, more) => ({ id, tags: { "assay:pool": "fme" }, ...more });

/** `found` has each finding as "status: message", by "subject: check". */
async function doctor(args, options) {
  const { code, stdout, stderr } = await assay(["doctor", "--format", "json", ...args], {
    cwd: folderWith(),
    ...options,
  });
  expect(stdout, stderr).not.toBe("");
  expect(stdout).not.toContain(PASSWORD);
  const { healthy, sections } = JSON.parse(stdout);
  const all = sections.flatMap(({ subject, findings }) => findings.map((finding) => ({ subject, ...finding })));
  expect(all.filter(({ status, fix }) => status !== "ok" && !fix)).toEqual([]);
  expect(code).toBe(healthy ? 0 : 1);
  const text = ({ status, message, fix = "" }) => `${status}: ${message} ${fix}`;
  const found = Object.fromEntries(all.map((finding) => [`${finding.subject}: ${finding.check}`, text(finding)]));
  return { code, found, problems: Object.keys(found).filter((key) => found[key].startsWith("problem")) };
}

const matching = (patterns) =>
  Object.fromEntries(Object.entries(patterns).map(([key, pattern]) => [key, expect.stringMatching(pattern)]));

test("a healthy stack has every part checked from where it is reached, and no FME is only a warning", async () => {
  const { port } = await startServer();
  const config = {
    hosts: { fme: { tags: { "assay:pool": "fme" }, fme: fmeStandIn }, plain: { instances: ["mi-0123456789abcdef0"] } },
    buckets: ["partner-drop"],
    connections: {
      cloud: login("sqlserver", port, { password: "ssm:/assay/db" }),
      site: login("sqlserver", port, { via: "fme" }),
    },
  };
  const env = { DB_PASSWORD: PASSWORD };
  const hosts = [tagged("i-0000000a", { env }), tagged("i-0000000b", { env }), { id: "mi-0123456789abcdef0" }];
  const rig = await startRig({ config, hosts });
  rig.ssm.parameters["/assay/db"] = PASSWORD;
  writeFiles(rig.ssm.homeOf(hosts[0]), { "policy.json": JSON.stringify({ programs: [fmeStandIn] }) });
  const front = await serveDoctor(rig);

  // The local file names a server that is down and a pool that does not exist: neither is what is deployed.
  const local = { connections: { cloud: login("sqlserver", await freePort()) }, buckets: config.buckets };
  const { code, found } = await doctor([], { cwd: folderWith(configOf(local)), env: front.env });
  expect(found).toMatchObject(
    matching({
      "stack Assay: status": /^ok/,
      [`stack Assay: bucket ${rig.bucket}`]: /^ok/,
      "stack Assay: bucket partner-drop": /^ok/,
      "stack Assay: rules": `^ok: all ${rig.bus.rules.length} `,
      "stack Assay: dead letters": /^ok/,
      "stack Assay: configuration": /^warning: .*other hosts, connections;/,
      "check Lambda: S3": /^ok/,
      "check Lambda: connection cloud": /^ok/,
      "pool fme: hosts": /^ok: i-0000000a, i-0000000b/,
      "host i-0000000a of pool fme: Node": `^ok: ${process.versions.node}`,
      "host i-0000000a of pool fme: S3": /^ok/,
      "host i-0000000a of pool fme: FME": /^ok: .*fme\.mjs/,
      "host i-0000000a of pool fme: policy": /^ok: .*policy\.json limits programs/,
      "host i-0000000a of pool fme: connection site": /^ok/,
      "host i-0000000b of pool fme: connection site": /^ok/,
      "host i-0000000b of pool fme: policy": /^ok: there is no/,
      "host mi-0123456789abcdef0 of pool plain: FME": /^warning/,
    }),
  );
  expect(Object.keys(found).filter((key) => key.includes(": connection "))).toHaveLength(3);
  expect(code).toBe(0);
  expect(await rig.runs()).toEqual([]);
});

test("every fault of a stack is found in one go, each with its fix", async () => {
  const { port } = await startServer();
  const config = {
    hosts: {
      fme: { tags: { "assay:pool": "fme" }, fme: "/nowhere/fme" },
      empty: { tags: { team: "none" } },
      listed: { instances: ["i-000000ff"] },
    },
    buckets: ["partner-drop"],
    connections: {
      down: login("postgres", await freePort(), { password: undefined }),
      unset: login("sqlserver", port, { password: "ssm:/assay/db" }),
      wrong: login("sqlserver", port, { via: "fme" }),
      stranded: login("sqlserver", port, { via: "empty" }),
    },
  };
  const unwritable = path.join(folderWith({ file: "" }), "file", "assay");
  const hosts = [
    tagged("i-0000000a", { env: { DB_PASSWORD: "not it" } }),
    tagged("i-0000000b"),
    tagged("i-0000000c", { online: false }),
    tagged("i-0000000d", { env: { PATH: folderWith() } }),
    tagged("i-0000000e", { env: { HOME: folderWith(), AWS_ACCESS_KEY_ID: "" } }),
    tagged("i-0000000f", { platform: "MacOS" }),
    tagged("i-00000010", { env: { ASSAY_HOME: unwritable } }),
  ];
  const rig = await startRig({ config, hosts });
  writeFiles(rig.ssm.homeOf(hosts[1]), { "policy.json": '{"progams": []}' });
  const front = await serveDoctor(rig);
  Object.assign(front, { status: "UPDATE_ROLLBACK_FAILED", silentBuckets: [rig.bucket, "partner-drop"] });
  rig.bus.rules[0].State = "DISABLED";
  rig.bus.deadLetters.push({}, {});

  const { code, found, problems } = await doctor([], { env: front.env });
  const expected = {
    "stack Assay: status": /UPDATE_ROLLBACK_FAILED/,
    [`stack Assay: bucket ${rig.bucket}`]: /sends no events.*EventBridge/,
    "stack Assay: bucket partner-drop": /sends no events/,
    "stack Assay: rules": `enable-rule --name ${rig.bus.rules[0].Name}"`,
    "stack Assay: dead letters": /2 waiting/,
    "check Lambda: connection down": /cannot connect.*"vpc"/,
    "check Lambda: connection unset": /\/assay\/db.*does not exist/,
    "pool empty: hosts": /no host tagged team = none/,
    "pool empty: connection stranded": /not tried/,
    "pool listed: hosts": /does not know i-000000ff/,
    "host i-0000000a of pool fme: FME": /\/nowhere\/fme does not exist/,
    "host i-0000000a of pool fme: connection wrong": /Login failed/,
    "host i-0000000b of pool fme: FME": /does not exist/,
    "host i-0000000b of pool fme: policy": /refuses everything.*Did you mean "programs"/,
    "host i-0000000c of pool fme: SSM agent": /offline/,
    "host i-0000000d of pool fme: job": /Install Node 20\.19.*restart the SSM agent/s,
    "host i-0000000e of pool fme: job": /agent failed.*HostPolicy/s,
    "host i-0000000f of pool fme: SSM agent": /MacOS/,
    "host i-00000010 of pool fme: FME": /does not exist/,
    "host i-00000010 of pool fme: work folder": /ENOTDIR.*ASSAY_HOME/,
  };
  expect(found).toMatchObject(matching(expected));
  expect(problems.sort()).toEqual(Object.keys(expected).sort());
  expect(found["host i-0000000b of pool fme: connection wrong"]).toMatch(/^warning: not tried/);
  expect(code).toBe(1);
});

test("a host that never answers is given up on, and its command cancelled", async () => {
  const rig = await startRig({ hosts: [tagged("i-0000000a", { deaf: true })] });
  const { env } = await serveDoctor(rig);
  const { code, stdout } = await assay(["doctor", "--timeout", "1"], { cwd: folderWith(), env });
  expect(stdout).toMatch(/\nhost i-0000000a of pool fme\n.*\n {2}problem {2}job: no report came within 1 s\n +Fix: /);
  expect(stdout).toMatch(/\n\d+ checks: 3 problems, 1 warning\n$/);
  expect([code, rig.ssm.commands[0].status]).toEqual([1, "Cancelled"]);

  rig.lambdas.invoke = () => Promise.reject(new Error('{"errorMessage": "out of memory"}'));
  const { found } = await doctor([], { env });
  expect(found["stack Assay: check Lambda"]).toMatch(/^problem: .*out of memory.*no host or connection was checked/);
  expect((await doctor(["--stack", "Other"], { env })).found).toMatchObject(
    matching({ "stack Other: status": /^problem: .*does not exist.*cdk deploy/, "this machine: Node": /^ok/ }),
  );
});

test("without credentials it says so, and checks this machine, which --local does alone", async () => {
  const { port } = await startServer();
  const cwd = folderWith({
    ...configOf({ fme: "./bin/fme", connections: { db: login("sqlserver", port, { via: "default" }) } }),
    "misspelt.json": '{"host": {}}',
  });
  mkdirSync(path.join(cwd, "bin"));
  symlinkSync(fmeStandIn, path.join(cwd, "bin/fme"));
  const unset = Object.keys(process.env).filter((name) => /^AWS_(?!ENDPOINT|REGION|EC2_METADATA_DISABLED)/.test(name));
  const env = { ...Object.fromEntries(unset.map((name) => [name, undefined])), HOME: cwd, DB_PASSWORD: PASSWORD };
  const machine = matching({ "this machine: FME": /^ok/, "this machine: connection db": /^ok/ });

  const alone = await doctor([], { cwd, env });
  expect(alone).toMatchObject({ code: 1, problems: ["stack Assay: status"], found: machine });
  expect(alone.found["stack Assay: status"]).toMatch(/no AWS credentials.*--local/);
  expect(await doctor(["--local"], { cwd, env })).toMatchObject({ code: 0, found: machine });
  expect((await doctor(["--local"], { cwd, env: { ...env, DB_PASSWORD: "" } })).problems).toEqual([
    "this machine: connection db",
  ]);
  expect((await doctor(["--local", "--config", "misspelt.json"], { cwd, env })).found).toMatchObject(
    matching({ "this machine: configuration": /^problem: misspelt\.json.*"host"/ }),
  );
});

test("Node's version is compared by its numbers", () => {
  const statuses = ["18.20.8", "20.9.0", "20.19.0", "100.0.0"].map((version) => nodeFinding(version).status);
  expect(statuses).toEqual(["problem", "problem", "ok", "ok"]);
});

test("a question that hangs ends at its deadline", async () => {
  await expect(within(0.01, new Promise(() => {}))).rejects.toThrow("no answer within 0.01 s");
});
