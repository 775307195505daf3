import path from "node:path";
import { expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { isRunning, pidsIn } from "../support/processes.ts";
import { assay, folderWith, writeFiles } from "../support/project.ts";
import { hanging, sizeIs, statuses, writing } from "../support/sources.ts";
import { rtest, scenario, script } from "../support/xml.ts";
import { afterHooks, hook, hooks, notesIn, noting } from "./hooks.ts";

const CLOSED = ["after-process t 1 cancelled", "after-each t cancelled", "after-all cancelled"];

async function hangingRun(rig, first = []) {
  const folder = folderWith();
  const notes = path.join(folder, "notes");
  const tests = [rtest("t", { processes: [script(hanging(folder))] }), rtest("later", { processes: [script("")] })];
  await rig.upload({ "scenarios/s.xml": scenario(tests, {}, hooks(...first, ...afterHooks(notes))) });
  const pids = await pidsIn(folder);
  const [{ id }] = await rig.runs();
  const closed = async () => {
    const [result] = await rig.results();
    expect(statuses([result, ...result.tests])).toEqual(["cancelled", "error", "skipped"]);
    expect(await rig.leftovers()).toEqual([]);
    return { result, notes: notesIn(notes) };
  };
  return { id, pids, closed };
}

test("a check reads what a hook wrote on the host, before the after-each hook removes it", async () => {
  const rig = await startRig();
  const head = hooks(hook("before-each", writing("out", "abc")), hook("after-each", 'require("fs").rmSync("out")'));
  const result = await rig.run({ "scenarios/s.xml": scenario(rtest("t", { checks: [sizeIs("out", 3)] }), {}, head) });
  expect(statuses([result, ...result.tests[0].hooks])).toEqual(["passed", "passed", "passed"]);
  expect(rig.sfn.executions).toHaveLength(1);
});

test("after-hooks run once after assay cancel", async () => {
  const rig = await startRig();
  const { id, pids, closed } = await hangingRun(rig);
  expect(await assay(["cancel", id], { env: rig.env })).toMatchObject({ code: 0, stdout: `Cancelled ${id}\n` });
  const { result, notes } = await closed();
  expect(notes).toEqual(CLOSED);
  expect(statuses([...result.tests[0].hooks, ...result.hooks])).toEqual(["passed", "passed", "passed"]);
  expect(pids.filter(isRunning)).toEqual([]);
});

test("after-hooks outlive two stops from the console, and hold the leases meanwhile", async () => {
  const rig = await startRig();
  const gate = folderWith();
  const [open, ran] = [path.join(gate, "open"), path.join(gate, "notes")];
  const waits = `${noting(ran, "waits")} ${hanging(gate)} setInterval(() => require("fs").existsSync(${JSON.stringify(open)}) && process.exit(), 20)`;
  const { closed } = await hangingRun(rig, [hook("after-process", waits)]);
  rig.sfn.StopExecution(rig.sfn.executions[0]);
  await pidsIn(gate);
  rig.sfn.StopExecution(rig.sfn.executions[1]);
  await rig.until(() => rig.sfn.executions.length > 2);
  expect((await rig.leftovers()).filter((key) => key.startsWith("lease#"))).toHaveLength(2);
  writeFiles(gate, { open: "" });
  const { result, notes } = await closed();
  expect([...notesIn(ran), ...notes]).toEqual(["waits t 1 cancelled", ...CLOSED]);
  expect(result.tests[0].hooks[0].status).toBe("passed");
});

test("after-hooks whose host is gone are reported as not run", async () => {
  const rig = await startRig();
  const { closed } = await hangingRun(rig);
  rig.ssm.vanish(rig.hosts[0]);
  rig.sfn.StopExecution(rig.sfn.executions[0]);
  const { result, notes } = await closed();
  expect(notes).toEqual([]);
  expect(result.message).toContain(
    "the after-all hook after-all (it was not run, since host i-0000000a is not online)",
  );
});
