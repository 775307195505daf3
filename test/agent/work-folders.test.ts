import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { runJob } from "../../agent/run-job.ts";
import { clearOldFolders, holdFolder } from "../../agent/work-folders.ts";
import { FolderObjects } from "../../lib/local/folder-objects.ts";
import { readJson, writeJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { runIdOf } from "../../lib/run/request.ts";
import { startRig } from "../rig/rig.ts";
import { folderWith, writeFiles } from "../support/project.ts";
import { sizeIs } from "../support/sources.ts";
import { command, rtest, scenario } from "../support/xml.ts";

const DAY = 24 * 3600;

test("a run's files stay between its jobs on a host, and go with its last, in a folder shut to other users", async () => {
  const rig = await startRig();
  const work = path.join(rig.ssm.homeOf(rig.hosts[0]), "work");
  const expired = runIdOf(0, "");
  mkdirSync(work, { recursive: true, mode: 0o755 });
  writeFiles(work, { [`${expired}/need.json`]: '{"untilMs": 0}' });
  const processes = [
    command("cp", ["in.txt", "between.txt"], { waitafter: 24 * DAY }),
    command("true", [], { host: "next", timeout: 47 * 3600 }),
    // Another pool, of the same host.
    command("cp", ["between.txt", "out.txt"], { host: "wide" }),
  ];
  const { id, status } = await rig.run({
    "scenarios/in.txt": "abc",
    "scenarios/s.xml": scenario(rtest("t", { processes, checks: [sizeIs("out.txt", 3)] })),
  });
  expect(status).toBe("passed");
  const [first, elsewhere, last] = await Promise.all(
    [0, 2, 3].map((step) => readJson(rig.objects, keys.job(id, step))),
  );
  expect(first.keepSeconds).toBeGreaterThan(24 * DAY + 47 * 3600);
  expect(elsewhere.keepSeconds).toBeLessThan(3 * DAY);
  expect(last.keepSeconds).toBe(0);
  await rig.until(() => rig.ssm.commands.every((sent) => sent.status === "Success"));
  expect(readdirSync(work)).toEqual([id]);
  expect(["files", "steps/3/agent.pid"].map((name) => existsSync(path.join(work, id, name)))).toEqual([false, true]);
  expect(statSync(work).mode & 0o777).toBe(0o700);
});

test("old folders go when their runs cannot come back, and their markers a week later", async () => {
  const [objects, workRoot] = [new FolderObjects(folderWith()), folderWith({ "notes/files/a": "" })];
  const names = ["waiting", "cancelled", "faulted", "working", "unknown"];
  const ids = Object.fromEntries(names.map((name) => [name, runIdOf(0, name)]));
  const run = async (name, more) => {
    const folder = { kind: "snapshot", path: "" };
    const job = {
      formatVersion: 1,
      runId: ids[name],
      step: 0,
      folder,
      deleteBefore: [],
      deleteAfter: [],
      collect: [],
      ...more,
    };
    await writeJson(objects, keys.manifest(job.runId), { files: [] });
    await runJob({ keepSeconds: 25 * DAY, ...job }, { objects, workRoot });
    return readJson(objects, keys.jobReport(job.runId, job.step));
  };
  const done = await run("waiting");
  await run("cancelled");
  await run("faulted", { deleteBefore: ["."] });
  await run("working");
  await holdFolder(path.join(workRoot, ids.working), 0);
  writeFiles(workRoot, { [`${ids.unknown}/files/a`]: "", [`${ids.unknown}/need.json`]: "" });
  for (const name of ["cancelled", "working"]) await objects.write(`${keys.stopPrefix(ids[name])}all`, "");

  const startMs = Date.now();
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const after = async (days, part = "files") => {
    vi.setSystemTime(startMs + days * DAY * 1000);
    await clearOldFolders(workRoot, objects, "another");
    return names.filter((name) => existsSync(path.join(workRoot, ids[name], part)));
  };
  expect(await after(47 / 24)).toEqual(["waiting", "working", "unknown"]);
  expect(await after(6, "steps")).toEqual(["waiting", "cancelled", "faulted", "working"]);
  expect(await after(24.9)).toEqual(["waiting", "unknown"]);
  expect(await after(26)).toEqual(["unknown"]);
  expect(await run("waiting")).toEqual(done);
  expect((await run("waiting", { step: 1 })).fault.message).toContain("already cleared");
  await after(68);
  expect(readdirSync(workRoot)).toEqual(["notes"]);
});
