import { chmodSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readRules } from "../../agent/policy/policy-file.ts";
import { rulesOf, whyRefused } from "../../agent/policy/rules.ts";
import { runJob } from "../../agent/run-job.ts";
import { FolderObjects } from "../../lib/local/folder-objects.ts";
import { readJson, writeJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { startRig } from "../rig/rig.ts";
import { login } from "../support/databases.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { folderWith, runIn, writeFiles } from "../support/project.ts";
import { sizeIs, statuses } from "../support/sources.ts";
import { command, rtest, scenario, workspace } from "../support/xml.ts";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const siteWith = () => folderWith({ "in/a.txt": "abc", "out/old.txt": "", "private/a.txt": "secret", "bin/tool": "" });
const policyFor = (site) => ({
  programs: ["/bin/sh", fmeStandIn, `${site}/bin`],
  read: [`${site}/in`, `${site}/out`],
  write: [`${site}/out`, `${site}/bin`],
  delete: [`${site}/out`],
  secrets: ["env:LISTED"],
});

test("on a host in AWS, a refusal is an error that names the file and the rule, and deletes nothing", async () => {
  const rig = await startRig();
  const site = siteWith();
  const home = rig.ssm.homeOf(rig.hosts[0]);
  writeFiles(home, { "policy.json": utf16(JSON.stringify(policyFor(site), null, 2).replaceAll("\n", "\r\n")) });
  const refusal = (rule) => expect.stringMatching(new RegExp(`${home}/policy.json refuses .*the rule "${rule}"`));
  const expectingFailure = { expectedstatus: "failure", deletebefore: `${site}/out/*` };
  const only = (process, attributes) => scenario(rtest("t", { processes: [process] }), attributes);
  const allowed = command("sh", ["-c", "printf ab > own.txt"], { copylogto: `${site}/out/new/log.txt` });
  await rig.upload({
    "scenarios/a/fail.sh": "#!/bin/sh\nexit 1\n",
    "scenarios/a/w.fmw": fmeWorkspace(),
    "scenarios/a/1.xml": only(command("./fail.sh", [], expectingFailure)),
    "scenarios/a/2.xml": only(workspace("w.fmw", expectingFailure), { fme: "./fail.sh" }),
    "scenarios/a/3.xml": scenario(
      rtest("t", {
        processes: [allowed, workspace("w.fmw")],
        checks: [sizeIs("own.txt", 2), sizeIs(`${site}/in/a.txt`, 3), sizeIs(`${site}/in/../private/a.txt`, 6)],
      }),
      { fme: fmeStandIn },
    ),
  });
  const runs = (await rig.results()).sort((one, other) => one.scenario.localeCompare(other.scenario));
  const [uploaded, ownFme, reading] = runs.map(({ tests }) => tests[0]);
  for (const { processes } of [uploaded, ownFme]) {
    expect(processes).toMatchObject([{ status: "error", message: refusal("programs") }]);
  }
  expect(statuses([...reading.processes, ...reading.checks])).toEqual([
    "passed",
    "passed",
    "passed",
    "passed",
    "error",
  ]);
  expect(reading.checks[2].message).toEqual(refusal("read"));
  expect(["old.txt", "new/log.txt"].map((name) => existsSync(`${site}/out/${name}`))).toEqual([true, true]);
});

test("a run from a terminal has no policy", async () => {
  const folder = folderWith({
    "policy.json": '{"programs": []}',
    "scenario.xml": scenario(rtest("t", { processes: [command("true")] })),
  });
  expect((await runIn(folder, [], { ASSAY_HOME: folder })).code).toBe(0);
});

describe("the agent", () => {
  const shell = (line, more) => ({
    process: {
      program: { kind: "command", program: "sh", args: ["-c", line] },
      parameters: [],
      timeoutSeconds: 99,
      ...more,
    },
  });
  const file = (name, companions = []) => ({ kind: "file", path: name, companions, contents: true });

  async function host(policy = policyFor) {
    const site = siteWith();
    const home = folderWith({ "policy.json": JSON.stringify(policy(site)), "work/other/files/a.txt": "" });
    const objects = new FolderObjects(folderWith());
    await writeJson(objects, keys.manifest("r"), { files: [] });
    const blank = {
      formatVersion: 1,
      runId: "r",
      folder: { kind: "snapshot", path: "" },
      deleteBefore: [],
      deleteAfter: [],
    };
    let step = 0;
    const run = async (job) => {
      const context = { objects, home, workRoot: path.join(home, "work"), readSecret: async () => "" };
      await runJob({ ...blank, step: ++step, collect: [], ...job }, context);
      return readJson(objects, keys.jobReport("r", step));
    };
    return { site, home, run, objects };
  }

  test("reads nothing unlisted through a link, a companion, a folder, a conversion or letter case", async () => {
    const { site, run, objects } = await host();
    const links = `ln -s ${site}/private/a.txt link; mkdir d; ln -s ${site}/private d/in; touch a.shp a.ffs; ln -s link a.dbf`;
    const converting = (name, by) => ({ ...file(name), kind: "conversion", workspace: by, timeoutSeconds: 9 });
    const collect = [
      file("link"),
      file("d"),
      file("a.shp", [".dbf"]),
      file(`${site}/PRIVATE/a.txt`),
      file(`${site}/private/absent.txt`),
      file("../../other/files/a.txt"),
      converting("link", "a.ffs"),
      converting("a.ffs", "link"),
    ];
    const { collected } = await run({ ...shell(links), fme: fmeStandIn, collect });
    expect(collected).toEqual(collect.map(() => ({ error: expect.stringContaining('the rule "read"') })));
    expect(await objects.list("runs/r/host/1/files/")).toEqual([]);
  });

  test("refuses a job whole, before it deletes or starts anything", async () => {
    const { site, run } = await host();
    symlinkSync(`${site}/private`, `${site}/out/away`);
    symlinkSync("/bin/ls", `${site}/bin/ls`);
    const listing = { program: { kind: "command", program: `${site}/bin/ls`, args: [] } };
    for (const [rule, job] of [
      ["delete", { deleteAfter: [`${site}/private/not-yet*`] }],
      ["delete", { deleteAfter: [`${site}/out/away/a.txt`] }],
      ["delete", { deleteAfter: [`${site}/out/*/a.txt`] }],
      ["delete", { deleteAfter: [`${site}/out/../in`] }],
      ["write", shell("", { copyLogTo: `${site}/out/away/new/log.txt` })],
      ["write", shell("", { copyLogTo: `${site}/bin/tool` })],
      ["programs", shell("", listing)],
    ]) {
      const report = await run({ ...shell(""), deleteBefore: [`${site}/out/old.txt`], ...job });
      expect(report).toMatchObject({ fault: { message: expect.stringContaining(`the rule "${rule}"`) } });
      expect(report.process).toBeUndefined();
    }
    expect(existsSync(`${site}/out/old.txt`)).toBe(true);
    expect((await run({ deleteBefore: [`${site}/out/*`] })).fault).toBeUndefined();
    expect(["out/old.txt", "out/away", "private/a.txt"].filter((name) => existsSync(`${site}/${name}`))).toEqual([
      "private/a.txt",
    ]);
  });

  test.each(["a.txt", "absent.txt"])("copies no log through a link to %s that the process made", async (name) => {
    const { site, run } = await host();
    const report = await run(shell(`ln -s ${site}/private/${name} log`, { copyLogTo: "log" }));
    expect(report.process.copyLogError).toContain('the rule "write"');
    expect(readFileSync(`${site}/private/a.txt`, "utf8")).toBe("secret");
    expect(existsSync(`${site}/private/absent.txt`)).toBe(false);
  });

  test("keeps its own files out of the widest policy, and limits nothing by a rule that is absent", async () => {
    const { site, home, run } = await host(() => ({ programs: ["/"], delete: ["/"] }));
    const made = await run({ ...shell("cp /bin/true own"), collect: [file(`${site}/private/a.txt`)] });
    expect(made.collected).toMatchObject([{ name: "a.txt" }]);
    for (const job of [
      shell("", { program: { kind: "command", program: "./own", args: [] } }),
      shell("", { copyLogTo: `${home}/policy.json` }),
      { deleteBefore: [`${home}/policy.*`] },
      { deleteBefore: ["../../other"] },
    ]) {
      expect((await run(job)).fault.message).toContain("policy.json refuses to");
    }
  });

  test("gives a server only the secrets that are listed", async () => {
    const { run } = await host();
    const names = ["LISTED", "OTHER"];
    const { collected } = await run({
      connections: Object.fromEntries(names.map((name) => [name, login("postgres", 9, { password: `env:${name}` })])),
      collect: names.map((connection) => ({ kind: "query", connection, sql: "select 1" })),
    });
    expect(collected).toEqual([
      { error: expect.stringContaining("cannot connect") },
      { error: expect.stringContaining('refuses to use env:OTHER: the rule "secrets"') },
    ]);
  });

  test("does nothing under a malformed policy", async () => {
    const { run } = await host(() => ({ Read: [] }));
    expect((await run({ collect: [file(".")] })).fault.message).toMatch(/refuses everything: .*Did you mean "read"/);
  });
});

describe("the policy file", () => {
  const text = '{"read": ["/données"]}\r\n';

  test.each([
    ["UTF-8 with a mark", `\ufeff${text}`],
    ["UTF-16", utf16(text)],
    ["big-endian UTF-16", utf16(text).swap16()],
    ["Windows-1252", Buffer.from(text, "latin1")],
  ])("is read as %s", async (_, body) => {
    expect(await readRules(folderWith({ "policy.json": body }))).toEqual({ read: ["/données"] });
  });

  test.each([
    ["", "not valid JSON"],
    ["[]", "must be an object"],
    ['{"read": "/data"}', "must be a list"],
    ['{"read": null}', "must be a list"],
    ['{"read": ["data"]}', "not a full path"],
    ['{"read": ["/data/*"]}', "wildcard"],
    ['{"read": ["D:\\data"]}', "write / or \\\\"],
    ['{"read": ["D:\\temp"]}', "single backslash"],
    ['{"read": [], "read": ["/"]}', "stands twice"],
    ['{"secrets": ["hunter2"]}', "must be env:NAME"],
  ])("refuses everything as %s", async (body, reason) => {
    await expect(readRules(folderWith({ "policy.json": body }))).rejects.toThrow(reason);
  });

  test("refuses everything under a near name, or where others can change it", async () => {
    expect(await readRules(folderWith({ "policy.json.bak": "" }))).toBeUndefined();
    await expect(readRules(folderWith({ "policy.json.txt": "{}" }))).rejects.toThrow("is named policy.json.txt");
    const home = folderWith({ "policy.json": "{}" });
    chmodSync(path.join(home, "policy.json"), 0o666);
    await expect(readRules(home)).rejects.toThrow("other users can change");
  });
});

describe("on Windows", () => {
  const home = "C:\\ProgramData\\Assay";
  const places = { home, runFolder: `${home}\\work\\r`, policyFile: `${home}\\policy.json` };
  const rules = { programs: ["C:\\"], read: ["D:\\Data", "\\\\nas\\gis"], write: ["D:\\Data"], delete: ["C:\\"] };

  test.each([
    ["read", "d:\\DATA\\a.csv", true],
    ["read", "D:\\Data2\\a.csv", false],
    ["read", "D:\\Data\\..\\a.csv", false],
    ["read", "E:\\Data\\a.csv", false],
    ["read", "\\\\NAS\\GIS\\a.csv", true],
    ["read", "\\\\nas\\gis2\\a.csv", false],
    ["write", "D:\\Data:stream", false],
    ["write", "c:\\programdata\\assay\\WORK\\r\\files\\a.log", true],
    ["delete", "c:\\programdata\\ASSAY\\Policy.json", false],
    ["delete", "C:\\PROGRAMDATA", false],
    ["programs", "c:\\program files\\FME\\FME.EXE", true],
    ["programs", "c:\\programdata\\assay\\work\\r\\files\\a.exe", false],
  ])("the rule %s on %s allows: %s", (rule, file, allowed) => {
    expect(whyRefused(path.win32, rules, places, rule, file) === undefined).toBe(allowed);
  });

  test("an entry needs its drive or its share", () => {
    expect(rulesOf(path.win32, { read: ["D:/Data", "\\\\nas\\gis"] }).read).toHaveLength(2);
    for (const entry of ["\\Data", "/Data", "D:Data", "\\\\nas"]) {
      expect(() => rulesOf(path.win32, { read: [entry] })).toThrow("not a full path");
    }
  });
});
