import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runJob } from "../../agent/run-job.ts";
import { FolderObjects } from "../../lib/local/folder-objects.ts";
import { readJson, writeJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { expectAllDead, pidsIn } from "../support/processes.ts";
import { folderWith, writeFiles } from "../support/project.ts";

const running = (program, ...args) => ({
  process: { program: { kind: "command", program, args }, parameters: [], timeoutSeconds: 100 },
});
const shell = (line) => running("sh", "-c", line);
const wanted = (file, companions = [], contents = true) => ({ kind: "file", path: file, companions, contents });

/** A host with a run whose snapshot has these files, and whose scenario lies in roads/. */
async function host(files = {}) {
  const objects = new FolderObjects(folderWith());
  const workRoot = folderWith();
  const listed = Object.keys(files).map((name) => ({ path: name, size: 1, modifiedMs: Date.now() }));
  await writeJson(objects, keys.manifest("r1"), { files: listed });
  for (const [name, body] of Object.entries(files)) if (body) await objects.write(keys.input("r1", name), body);
  const folder = { kind: "snapshot", path: "roads" };
  const blank = { formatVersion: 1, runId: "r1", step: 1, folder, deleteBefore: [], deleteAfter: [], collect: [] };
  return {
    objects,
    workRoot,
    folder: path.join(workRoot, "r1/files/roads"),
    text: async (key) => Buffer.from(await objects.read(key)).toString(),
    async run(job) {
      await runJob({ ...blank, ...job }, { objects, workRoot });
      return readJson(objects, keys.jobReport("r1", job.step ?? 1));
    },
  };
}

test("a run's files are fetched once, old and executable, and its outputs are uploaded once", async () => {
  const { run, text } = await host({
    "roads/load.sh": "#!/bin/sh\ncat ../shared/in.txt > OUT.SHP; echo table > OUT.dbf; echo loaded",
    "roads/gone.txt": "x",
    "shared/in.txt": "input",
  });
  const first = await run({
    ...running("./load.sh"),
    deleteAfter: ["gone.txt"],
    collect: [wanted("out.shp", [], false)],
  });
  expect(await text(first.process.logKey)).toBe("loaded\n");
  expect(first.collected[0].files).toEqual([{ path: "OUT.SHP", size: 5, modifiedMs: expect.any(Number) }]);
  expect(first.collected[0].files[0].modifiedMs).toBeGreaterThanOrEqual(first.startedMs);

  const collect = [wanted("out.shp", [".dbf", ".prj"]), wanted("OUT.dbf"), wanted("..\\shared"), wanted("gone.txt")];
  const [shapes, table, shared, gone] = (await run({ step: 2, collect })).collected;
  expect(await Promise.all(shapes.files.map(({ key }) => text(key)))).toEqual(["input", "table\n"]);
  expect(table.files[0].key).toBe(shapes.files[1].key);
  expect(shared).toMatchObject({ isFolder: true, name: "shared", files: [{ path: "shared/in.txt" }] });
  expect(shared.files[0].modifiedMs).toBeLessThan(first.startedMs - 60_000);
  expect(gone).toEqual({ error: "gone.txt does not exist", isAbsent: true });
});

test("a job in place copies nothing and leaves nothing in the user's folder", async () => {
  const { run } = await host();
  const folder = folderWith({ "in.txt": "x" });
  const report = await run({
    folder: { kind: "in-place", path: folder },
    ...shell("true"),
    collect: [wanted("in.txt")],
  });
  expect(report.collected[0].path).toBe(path.join(folder, "in.txt"));
  expect(report.collected[0].files[0].key).toBeUndefined();
  expect(readdirSync(folder)).toEqual(["in.txt"]);
});

test.each([
  [{ "../../escaped.txt": "" }, {}, "leads out of the run's folder"],
  [{ "roads/lost.txt": "" }, {}, "lost.txt"],
  [{}, { folder: { kind: "snapshot", path: "../.." } }, "leads out of the run's folder"],
  [{}, { formatVersion: 2 }, "format 2"],
])("a job that cannot be set up is a host fault: %j %j", async (files, job, message) => {
  const report = await (await host(files)).run({ ...shell("true"), ...job });
  expect(report.fault).toEqual({ kind: "host", message: expect.stringContaining(message) });
  expect(report.process).toBeUndefined();
});

test("a job delivered twice at once, and again later, starts its process once", async () => {
  const { run, folder, objects } = await host();
  const job = shell("echo ran >> count; sleep 0.5");
  const [first, second] = await Promise.all([run(job), run(job)]);
  await objects.write(keys.jobReport("r1", 1), "null");
  expect(first.process.ending).toEqual({ kind: "exited", exitCode: 0 });
  expect([second, await run(job)]).toEqual([first, first]);
  expect(readFileSync(path.join(folder, "count"), "utf8")).toBe("ran\n");
});

test.each([
  ["is gone", () => spawnSync("true").pid, 0],
  ["went to another program after a restart", () => process.pid, 600],
])("a job is not started again when its first agent's pid %s", async (_, pid, ageSeconds) => {
  const { run, workRoot, folder } = await host();
  writeFiles(workRoot, { "r1/steps/1/agent.pid": String(pid()) });
  const touched = Date.now() / 1000 - ageSeconds;
  utimesSync(path.join(workRoot, "r1/steps/1/agent.pid"), touched, touched);
  expect((await run(shell("touch ran"))).fault).toEqual({
    kind: "host",
    message: expect.stringContaining("not started again"),
  });
  expect(existsSync(path.join(folder, "ran"))).toBe(false);
});

test("a request to stop the run is seen before anything is done", async () => {
  const { run, objects, folder } = await host({ "roads/in.txt": "x" });
  await objects.write(`${keys.stopPrefix("r1")}all`, "");
  expect((await run(shell("true"))).fault.kind).toBe("stopped");
  expect(existsSync(folder)).toBe(false);
});

test("a request to stop its step ends a process and keeps its log, though the store fails for a time", async () => {
  const { run, objects, folder, text } = await host();
  await objects.write(`${keys.stopPrefix("r1")}12`, "");
  const list = objects.list.bind(objects);
  let looks = 0;
  objects.list = (prefix) => (++looks === 2 ? Promise.reject(new Error("SlowDown")) : list(prefix));
  const finished = run(shell("echo working; sleep 100 & echo $$ $! > pids; wait"));
  const pids = await pidsIn(folder);
  await objects.write(`${keys.stopPrefix("r1")}1`, "");
  const report = await finished;
  expect(report).toMatchObject({ fault: { kind: "stopped" }, process: { ending: { kind: "stopped" } }, collected: [] });
  expect(await text(report.process.logKey)).toContain("working\n");
  await expectAllDead(pids);
});

test("uploads that fail lose neither the process's ending nor the report", async () => {
  const { run, objects } = await host();
  objects.upload = () => Promise.reject(new Error("Access Denied"));
  const report = await run({ ...shell("touch out; exit 194"), collect: [wanted("out")] });
  expect(report.process.ending).toEqual({ kind: "exited", exitCode: 194 });
  expect(report.warnings).toEqual([expect.stringContaining("Access Denied")]);
  expect(report.collected).toEqual([{ error: "out could not be uploaded from the host: Access Denied" }]);
});

test("the console's tail is cut between characters", async () => {
  const report = await (await host()).run(running("node", "-e", "process.stdout.write('€'.repeat(9000))"));
  expect(report.process.consoleTail).toBe("€".repeat(2000));
});
