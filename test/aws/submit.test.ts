import { existsSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { eventually, isRunning, pidsIn } from "../support/processes.ts";
import { assay, folderWith, startAssay } from "../support/project.ts";
import { hanging, sizeIs, statuses, writing } from "../support/sources.ts";
import { command, rtest, scenario, script } from "../support/xml.ts";

const copying = (bytes) =>
  scenario(
    rtest("copy", { processes: [command("cp", ["../data/in.txt", "out.txt"])], checks: [sizeIs("out.txt", bytes)] }),
  );

describe("assay submit", () => {
  test("uploads the files first, starts one run, and with --wait exits as assay run does", async () => {
    const rig = await startRig();
    const cwd = folderWith({
      "roads/data/in.txt": "abc",
      "roads/data/unnamed.txt": "",
      "roads/tests/good.xml": copying(3),
      "roads/tests/bad.xml": copying(4),
      "roads/tests/.env": "SECRET=1",
    });
    const good = await assay(["submit", "roads/tests/good.xml", "--wait", "--format", "json"], { cwd, env: rig.env });
    expect(JSON.parse(good.stdout)).toMatchObject({
      status: "passed",
      scenario: "scenarios/roads/tests/good.xml",
      trigger: { kind: "submit" },
    });
    expect(good).toMatchObject({ code: 0, stderr: expect.stringContaining("passed  copy") });
    const uploads = rig.bus.events
      .map(({ detail }) => detail.object?.key)
      .filter((key) => key?.startsWith("scenarios/"));
    expect(uploads.pop()).toBe("scenarios/roads/tests/good.xml");
    expect(uploads.sort()).toEqual(["scenarios/roads/data/in.txt", "scenarios/roads/tests/bad.xml"]);

    const bad = await assay(["submit", "roads/tests/bad.xml", "--wait", "--host", "next"], { cwd, env: rig.env });
    expect(bad).toMatchObject({ code: 1, stdout: expect.stringContaining("expected 4, observed 3") });
    expect(rig.ssm.commands.map(({ host }) => host.id)).toEqual(["i-0000000a", "mi-0123456789abcdef0"]);

    const listed = await assay(["runs"], { env: rig.env });
    expect(listed.stdout).toMatch(/^\S+ {2}failed .*bad\.xml\n\S+ {2}passed .*good\.xml\n$/);
    const shown = await assay(["runs", JSON.parse(good.stdout).id, "--format", "json"], { env: rig.env });
    expect(shown.stdout).toBe(good.stdout);
  });

  test("does not read a file that an earlier upload left, and reports an invalid run without --wait", async () => {
    const rig = await startRig();
    await rig.upload({ "scenarios/x/deleted.txt": "abc" });
    const cwd = folderWith({
      "s.xml": scenario(rtest("t", { checks: [sizeIs("deleted.txt", 3)] })),
      "h.xml": copying(3),
      "z.xml": "<scenario/>",
    });
    const submit = (...args) => assay(["submit", ...args, "--to", "x"], { cwd, env: rig.env });
    const { code, stdout } = await submit("s.xml");
    expect(await rig.results()).toMatchObject([{ id: stdout.trim(), status: "error" }]);
    expect(code).toBe(0);
    expect(await submit("h.xml", "--host", "nowhere")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no host "nowhere"'),
    });
    expect(await submit("z.xml")).toMatchObject({ code: 2, stderr: expect.stringContaining("rtestCollection") });
    expect(await submit("s.xml", "--stack", "Other")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Other does not exist"),
    });
    expect(await rig.runs()).toHaveLength(2);
  });

  test("subscribes a scenario with triggers, and never lets --wait pass for a verdict", async () => {
    const rig = await startRig();
    const text = scenario(
      rtest("t", { checks: [sizeIs("${delivery}", 3)] }),
      {},
      '<triggerCollection><delivery key="*"/></triggerCollection>',
    );
    const cwd = folderWith({ "s.xml": text, "sample.csv": "ab" });
    const submit = (...args) => assay(["submit", "s.xml", "--to", "x", ...args], { cwd, env: rig.env });
    expect((await submit("--wait")).code).toBe(2);
    expect(await submit()).toMatchObject({ code: 0, stdout: "Subscribed scenarios/x/s.xml\n" });
    expect((await submit("--wait", "--now", "--var", "delivery=sample.csv")).code).toBe(1);
    expect((await rig.run({ "deliveries/a.csv": "abc" })).status).toBe("passed");
  });
});

describe("stopping a run", () => {
  async function hangingRun(rig) {
    const folder = folderWith();
    const tests = [
      rtest("hangs", { processes: [script(hanging(folder))] }),
      rtest("later", { processes: [script(writing(path.join(folder, "later"), ""))] }),
    ];
    const cwd = folderWith({ "s.xml": scenario(tests) });
    const cli = startAssay(["submit", "s.xml", "--wait"], { cwd, env: rig.env });
    const pids = await pidsIn(folder);
    const [{ id }] = await rig.runs();
    const expectCancelled = async () => {
      expect((await cli.done).code).toBe(130);
      expect(pids.filter(isRunning)).toEqual([]);
      const [result] = await rig.results();
      expect(statuses([result, ...result.tests])).toEqual(["cancelled", "error", "skipped"]);
      expect(result.tests[0].processes[0].log).toBeDefined();
      expect(existsSync(path.join(folder, "later"))).toBe(false);
      expect(await rig.leftovers()).toEqual([]);
    };
    return { cli, id, expectCancelled };
  }

  test("by assay cancel stops the host's process", async () => {
    const rig = await startRig();
    const { id, expectCancelled } = await hangingRun(rig);
    expect(await assay(["cancel", id], { env: rig.env })).toMatchObject({ code: 0, stdout: `Cancelled ${id}\n` });
    await expectCancelled();
    expect((await assay(["cancel", "20200101-000000-000-000000000000"], { env: rig.env })).code).toBe(2);
  });

  test("by Ctrl-C on assay submit does too", async () => {
    const rig = await startRig();
    const { cli, expectCancelled } = await hangingRun(rig);
    await eventually(() => expect(cli.output.stderr).toContain("hangs: running"));
    cli.child.kill("SIGINT");
    await expectCancelled();
  });

  test.each([false, true])("from the console does too, where its event is lost: %s", async (isLost) => {
    const rig = await startRig();
    rig.bus.loses = ({ source }) => isLost && source === "aws.states";
    const { expectCancelled } = await hangingRun(rig);
    rig.sfn.StopExecution(rig.sfn.executions[0]);
    if (isLost) await rig.bus.tick();
    await expectCancelled();
  });
});
