import { readFileSync } from "node:fs";
import path from "node:path";
import { App, Stack } from "aws-cdk-lib";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { Vpc } from "aws-cdk-lib/aws-ec2";
import { describe, expect, test } from "vitest";
import { hostStatements, statementsOf } from "../rig/iam.ts";
import { synthesize, Template } from "../rig/template.ts";
import { checksOf, configOf, expectQueried, freePort, login, on } from "../support/databases.ts";
import { errorWith } from "../support/datasets.ts";
import { assay, dist, folderWith, runIn } from "../support/project.ts";
import { rtest, scenario } from "../support/xml.ts";

const asking = (...sources) => ({
  "scenario.xml": scenario(rtest("t", { checks: checksOf(sources.map((it) => [it])) })),
});
const validate = (files, ...args) => assay(["validate", "scenario.xml", ...args], { cwd: folderWith(files) });

test("each bundled driver loads, and a server that is down or a missing connection is an error", async () => {
  const port = await freePort();
  const types = ["postgres", "oracle", "sqlserver"];
  await expectQueried(Object.fromEntries(types.map((type) => [type, login(type, port)])), [
    ...types.map((type) => [
      on(type, "SELECT 1", { format: type }),
      { status: "error", message: expect.stringMatching(/cannot connect to 127.*(ECONNREFUSED|Could not connect)/) },
    ]),
    [
      on("constructor", "SELECT 1", { format: "ORACLE_SPATIAL" }),
      errorWith('{"constructor":{"type":"oracle","server"'),
    ],
  ]);
});

describe("assay validate", () => {
  test("warns once of a missing connection, with what to add", async () => {
    const files = { ...asking(on("a@b:1/c", "SELECT 1"), on("a@b:1/c", "SELECT 2")) };
    const { code, stdout } = await validate(files);
    expect(code).toBe(0);
    expect(stdout).toContain("1 warning");
    const [, snippet] = /Add it to assay.config.json: (.*)/.exec(stdout);
    expect((await validate({ ...files, "other.json": snippet }, "--config", "other.json")).stdout).not.toContain(
      "warning",
    );
  });

  test("refuses a format that contradicts the connection, as a run does", async () => {
    const files = {
      ...asking(on("c", "SELECT 1", { format: "ORACLE" })),
      ...configOf({ connections: { c: login("postgres", 9) } }),
    };
    const message = 'The format is ORACLE, but the connection "c" is of type postgres';
    expect(await validate(files)).toMatchObject({ code: 2, stdout: expect.stringContaining(message) });
    expect(await runIn(folderWith(files))).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });

  test("refuses a variable where dialects disagree on whether it is within quotes", async () => {
    const queries = ["SELECT ARRAY['a]', '${v}']", "SELECT /* /* */ ${v} */ 1", "SELECT q'{it's}', '${v}'"];
    const safe = "SELECT ARRAY['a', 'b'], [a], N'${v}' /* it's */, ${v}";
    const { stdout } = await validate(asking(...[...queries, safe].map((sql) => on("c", sql))), "--var", "v=x");
    expect(stdout.match(/cannot be quoted safely/g)).toHaveLength(queries.length);
  });

  test("names each fault in the connections, and never repeats a password", async () => {
    const connections = {
      literal: login("postgres", 9, { password: "hunter2" }),
      url: login("postgres", 9, { server: "postgres://me:hunter2@db" }),
      lax: login("oracle", 9, { tls: { verify: false } }),
      other: login("mysql", 9),
    };
    const faulty = [
      [configOf({ connections }), /literal.password: must be env:NAME.*url.server.*lax.tls.verify.*other.type/s],
      [configOf({ connections: { c: login("postgres", 9, { via: "far" }) } }), /c.via: must name one of the hosts/],
      [configOf({ connections: { c: login("postgres", 9, { tls: { ca: "no.pem" } }) } }), /no.pem cannot be read/],
      [{ "assay.config.json": '{"connections": {"c": {"password": hunter2}}}' }, /not valid JSON/],
    ];
    for (const [config, message] of faulty) {
      const { code, stderr } = await validate({ ...asking(on("c", "SELECT 1")), ...config });
      expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
      expect(stderr).not.toContain("hunter2");
    }
  });
});

describe("the stack", () => {
  const inVpc = (template) => template.all("Lambda::Function").filter(({ VpcConfig }) => VpcConfig);

  test("lets each side read just its own passwords, and puts only the check Lambda in the VPC", async () => {
    const template = await synthesize({
      vpc: { id: "vpc-0000000a", subnets: ["subnet-0000000a"], securityGroups: ["sg-0000000a"] },
      connections: {
        near: login("postgres", 9, { password: "ssm:/db/near" }),
        far: login("oracle", 9, { password: "ssm:/db/far", via: "default" }),
      },
    });
    const parameters = (statements) =>
      statements.flatMap(({ Resource }) => Resource).flatMap((arn) => /:parameter(\/.*)/.exec(arn)?.[1] ?? []);
    const [check, ...more] = inVpc(template);
    expect([check.Description, more]).toEqual(["Assay: check", []]);
    expect(check.VpcConfig).toEqual({ SubnetIds: ["subnet-0000000a"], SecurityGroupIds: ["sg-0000000a"] });
    expect(statementsOf(template, check).flatMap(({ Action }) => Action)).toContain("ec2:CreateNetworkInterface");
    expect(parameters(statementsOf(template, check))).toEqual(["/db/near"]);
    expect(parameters(template.all("Lambda::Function").flatMap((it) => statementsOf(template, it)))).toHaveLength(1);
    expect(parameters(hostStatements(template))).toEqual(["/db/far"]);
  });

  test("takes a VPC of the user's app, and warns of a password that the Lambda cannot read", async () => {
    const { Assay } = await import(path.join(dist, "infra.js"));
    const app = new App({ outdir: folderWith(), context: JSON.parse(readFileSync("cdk.json", "utf8")).context });
    const stack = new Stack(app, "Assay");
    const connections = { near: login("postgres", 9), far: login("postgres", 9, { via: "default" }) };
    new Assay(stack, "Assay", { vpc: new Vpc(stack, "Own"), config: { connections } });
    const warnings = Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp("Lambda's environment"));
    expect(warnings.map(({ entry }) => entry.data)).toEqual([expect.stringContaining('"near": its password is env:')]);
    expect(inVpc(new Template(app.synth().directory))).toHaveLength(1);
  });
});
