import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ScanCommand } from "@aws-sdk/client-dynamodb";
import { describe, expect, test } from "vitest";
import { readJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { startRig } from "../rig/rig.ts";
import { count, query, value } from "../support/datasets.ts";
import { places } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { folderWith, publicData, runIn } from "../support/project.ts";
import { sizeIs, statuses, writing } from "../support/sources.ts";
import { check, command, logCheck, rtest, scenario, script, workspace } from "../support/xml.ts";

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, body]) => [`${folder}/${name}`, body]));
const withFme = () => [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, env: { ASSAY_FME: fmeStandIn } }];

describe("a scenario dropped into the bucket", () => {
  test("runs FME on a host with one command, and gives the verdicts of a local run", async () => {
    const copy = Object.fromEntries(
      ["shp", "shx", "dbf"].map((part) => [`result/towns.${part}`, `data/towns.${part}`]),
    );
    const files = {
      ...under("data", places("towns", ["Ayr", "Bath", "Cork"])),
      "towns.fmw": fmeWorkspace({ copy, required: ["mode"], write: { "result/unread.txt": "x" } }),
      "scenario.xml": scenario(
        rtest("towns", {
          processes: [workspace(".\\towns.fmw", { parameters: { mode: 'a "b" $(c)' }, copylogto: "result\\fme.log" })],
          checks: [
            check(count("result/towns.shp"), "eq", "3"),
            check(value("result\\towns.shp", "name 2"), "eq", "Bristol"),
            logCheck("result/fme.log", "was SUCCESSFUL"),
            sizeIs("result/absent.csv", 1),
          ],
        }),
      ),
    };
    const rig = await startRig({ hosts: withFme() });
    const result = await rig.run(under("scenarios/towns", files));

    const verdicts = ({ status, tests: [{ processes, checks }] }) => ({
      status,
      processes: processes.map(({ status, exitCode, peakMemoryKb }) => ({ status, exitCode, peakMemoryKb })),
      checks: checks.map(({ status, observed, message, warnings }) => [
        status,
        status === "passed" ? warnings : (observed ?? message),
      ]),
    });
    expect(verdicts(result)).toEqual({
      status: "error",
      processes: [{ status: "passed", exitCode: 0, peakMemoryKb: 60964 }],
      checks: [
        ["passed", undefined],
        ["failed", "Bath"],
        ["passed", undefined],
        ["error", "result/absent.csv does not exist"],
      ],
    });
    expect(verdicts((await runIn(folderWith(files), ["--fme", fmeStandIn])).result)).toEqual(verdicts(result));
    expect(rig.ssm.commands).toHaveLength(1);

    const uploaded = (await rig.objects.list(`runs/${result.id}/host/0/files/`)).map(({ key }) => path.basename(key));
    expect(uploaded.sort()).toEqual(["fme.log", "towns.dbf", "towns.shp", "towns.shx"]);
    expect(String(Buffer.from(await rig.objects.read(result.tests[0].processes[0].log)))).toContain("was SUCCESSFUL");
    const { Items } = await rig.clients.dynamo.send(new ScanCommand({ TableName: rig.template.outputs.Table }));
    const stored = Items.find(({ pk }) => pk.S === `tests#${result.id}`);
    expect({ ...JSON.parse(stored.json.S), change: "new" }).toEqual(result.tests[0]);
  });

  test("needs no host where it has no process", async () => {
    const rig = await startRig({ hosts: [] });
    const result = await rig.run({
      ...under("scenarios/shared", await sqlite("towns.sqlite", ["CREATE TABLE t(n)", "INSERT INTO t VALUES (7)"])),
      ...under("scenarios/a", { ...places("TOWNS", ["Ayr"]), "unread.bin": "x" }),
      "scenarios/a/s.xml": scenario(
        rtest("t", {
          checks: [
            check(count("towns.shp"), "eq", "1"),
            check(query("../shared/towns.sqlite", "SELECT n AS observedvalue FROM t"), "eq", "7"),
          ],
        }),
      ),
    });
    expect(statuses(result.tests[0].checks)).toEqual(["passed", "passed"]);
    expect(rig.lambdas.calls.filter(({ needs }) => needs[0][0].startsWith("ssm:"))).toEqual([]);
    expect((await rig.objects.list(`runs/${result.id}/inputs/`)).map(({ key }) => key).join()).not.toContain(
      "unread.bin",
    );
  });

  test("waits in Wait states, and collects what was written meanwhile", async () => {
    const rig = await startRig();
    const late = path.join(folderWith(), "late.txt");
    rig.lambdas.intercept = (call, send) => {
      if (call.payload.step === "resume" && rig.ssm.commands.length === 1) writeFileSync(late, "12345");
      return send();
    };
    const result = await rig.run({
      "scenarios/s.xml": scenario(
        rtest("t", {
          processes: [
            script(writing("scratch.tmp", ""), { waitbefore: 3600, waitafter: 86_400, deleteafter: "*.tmp" }),
          ],
          checks: [sizeIs(late, 5), sizeIs("scratch.tmp", 0)],
        }),
      ),
    });
    const told = rig.sfn.executions[0].waits.filter(({ state }) => state === "Wait as told");
    expect(told.map(({ seconds }) => seconds)).toEqual([3600, 86_400]);
    expect(statuses(result.tests[0].checks)).toEqual(["passed", "error"]);
    expect(result.durationMs).toBeGreaterThan(90_000_000);
  });

  test("brings the host its folder and what it names above it, and keeps outputs for later tests", async () => {
    const rig = await startRig();
    const result = await rig.run({
      "scenarios/tools/copy.sh": '#!/bin/sh\n. "$(dirname "$0")/part.sh"\ncat "${1#--in=}" "sub/é +.txt" > "$out"\n',
      "scenarios/tools/part.sh": "out=joined.txt\n",
      "scenarios/data/in.txt": "abc",
      "scenarios/other/secret.txt": "not for this run",
      "scenarios/a/sub/é +.txt": "de",
      "scenarios/a/s.xml": scenario([
        rtest("make", { processes: [command("../tools/copy.sh", ["--in=../data/in.txt"])] }),
        rtest("read", { checks: [sizeIs("joined.txt", 5)] }),
      ]),
    });
    expect(statuses(result.tests)).toEqual(["passed", "passed"]);
    const onHost = JSON.stringify(await readJson(rig.objects, keys.manifest(result.id)));
    expect(onHost).toContain("part.sh");
    expect(onHost).not.toContain("secret.txt");
  });

  test("does not take an uploaded file for its process's output", async () => {
    const rig = await startRig();
    const checks = [
      sizeIs("out.csv", 3),
      sizeIs("out.csv", 3, { fresh: "true" }),
      sizeIs("new.csv", 3, { fresh: "true" }),
    ];
    const result = await rig.run({
      "scenarios/out.csv": "old",
      "scenarios/s.xml": scenario(rtest("t", { processes: [script(writing("new.csv", "new"))], checks })),
    });
    expect(statuses(result.tests[0].checks)).toEqual(["passed", "failed", "passed"]);
    expect(result.tests[0].checks[0].warnings).toEqual([expect.stringContaining("older than the test")]);
  });

  test("passes users' text to a program as text, never through a shell", async () => {
    const rig = await startRig();
    const planted = path.join(folderWith(), "planted");
    const text = `"; touch ${planted}; '$(touch ${planted})' {{ job }}`;
    const result = await rig.run({
      "scenarios/s.xml": scenario(
        rtest("t", {
          processes: [command("node", ["-p", "process.argv[1]", text], { copylogto: "out.log" })],
          checks: [check({ type: "logfile", dataset: "out.log" }, "eq", text)],
        }),
      ),
    });
    expect(result.status).toBe("passed");
    expect(existsSync(planted)).toBe(false);
  });

  test("becomes a visible run with its diagnostics where it is invalid", async () => {
    const rig = await startRig();
    const misspelt = await rig.run({ "scenarios/a.xml": scenario("<rtest id='t'>\n<chekCollection/></rtest>") });
    expect(misspelt).toMatchObject({ status: "error", invalid: true, tests: [] });
    expect(misspelt.diagnostics).toContainEqual(
      expect.objectContaining({
        file: "scenarios/a.xml",
        line: 4,
        suggestion: expect.stringContaining("checkCollection"),
      }),
    );
    const unknownHost = await rig.run({
      "scenarios/b.xml": scenario(rtest("t", { processes: [script("", { host: "fmee" })] })),
    });
    expect(unknownHost.diagnostics[0].message).toContain('There is no host "fmee"');
    expect(statuses(await rig.runs())).toEqual(["error", "error"]);
    expect(rig.ssm.commands).toEqual([]);
  });

  test("says what a host without Node lacks", async () => {
    const rig = await startRig({
      hosts: [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, env: { PATH: "/nowhere" } }],
    });
    const result = await rig.run({
      "scenarios/s.xml": scenario([
        rtest("a", { processes: [script("", { expectedstatus: "failure" })] }),
        rtest("b", { processes: [script("")] }),
      ]),
    });
    expect(statuses(result.tests)).toEqual(["error", "skipped"]);
    expect(result.message).toContain("Install Node");
  });

  test.skipIf(!publicData)("gives DPT.SHP's three answers", async () => {
    const rig = await startRig();
    const files = ["SHP", "SHX", "DBF"].map((part) => [
      `scenarios/DPT.${part}`,
      readFileSync(`${publicData}/geo/DPT.${part}`),
    ]);
    const source = { type: "datafile", format: "ESRISHAPE", dataset: "DPT.SHP", fresh: "false" };
    const checks = [
      check({ ...source, request: "featuresCount()" }, "eq", "96"),
      check(
        { ...source, request: "featuresCountByFtAndGeometry()" },
        "eq",
        "DPT.fme_aggregate:16|DPT.fme_donut:13|DPT.fme_polygon:67",
      ),
      check({ ...source, request: "attributeValue()", requestparams: "NOM_DEP 3" }, "eq", "ALLIER"),
    ];
    const result = await rig.run({
      ...Object.fromEntries(files),
      "scenarios/s.xml": scenario(rtest("t", { processes: [script("")], checks })),
    });
    expect(statuses(result.tests[0].checks)).toEqual(["passed", "passed", "passed"]);
  });
});
