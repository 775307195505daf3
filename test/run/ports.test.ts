import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, utimesSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { runJob } from "../../agent/run-job.ts";
import { connect } from "../../lib/aws/cloud.ts";
import { parseConfig } from "../../lib/config/schema.ts";
import { localStores } from "../../lib/local/stores.ts";
import { ThisMachine } from "../../lib/local/this-machine.ts";
import { readJson, requireJson, writeJson } from "../../lib/run/json-objects.ts";
import { keys } from "../../lib/run/keys.ts";
import { runIdOf } from "../../lib/run/request.ts";
import { updateRecord } from "../../lib/run/update-record.ts";
import { CONFIG, startRig } from "../rig/rig.ts";
import { eventually, expectAllDead, pidsIn } from "../support/processes.ts";
import { folderWith, writeFiles } from "../support/project.ts";
import { hanging, tallying } from "../support/sources.ts";

const SIDES = {
  async local() {
    const stores = localStores(folderWith());
    const workRoot = folderWith();
    const hosts = new ThisMachine(async (runId, step, signal) =>
      runJob(await requireJson(stores.objects, keys.job(runId, step)), { objects: stores.objects, workRoot, signal }),
    );
    return { ...stores, hosts };
  },
  async aws() {
    const rig = await startRig();
    return connect(rig.deployment, parseConfig(CONFIG, ""), rig.clients, rig.clock);
  },
};

describe.each(Object.keys(SIDES))("the %s side of the ports", (side) => {
  test("objects keep their bytes under any key", async () => {
    const { objects } = await SIDES[side]();
    const key = "runs/a b/é+&%20#?.bin";
    const bytes = randomBytes(9 * 1024 * 1024);
    const folder = folderWith({ large: bytes, empty: "" });
    await objects.upload(path.join(folder, "large"), key);
    await objects.upload(path.join(folder, "empty"), "runs/a b/empty");
    expect(await objects.copy(key, "runs/a c/copy")).toBe(true);
    await objects.download("runs/a c/copy", path.join(folder, "new/back"));
    expect(readFileSync(path.join(folder, "new/back")).equals(bytes)).toBe(true);
    expect((await objects.list("runs/a b")).map(({ key, size }) => [key, size]).sort()).toEqual([
      ["runs/a b/empty", 0],
      [key, bytes.length],
    ]);
    const tails = await Promise.all([key, "runs/a b/empty", "runs/absent"].map((each) => objects.readTail(each, 3)));
    expect(tails.map((tail) => tail && [...tail])).toEqual([[...bytes.subarray(-3)], [], undefined]);
    expect(await objects.read("runs/absent")).toBeUndefined();
    expect(await objects.copy("runs/absent", "runs/other")).toBe(false);
    expect(await objects.list("runs/absent/")).toEqual([]);
  });

  test("records are queried in order, by prefix and by page", async () => {
    const { records } = await SIDES[side]();
    const names = Array.from(
      { length: 60 },
      (_, index) => `${index < 30 ? "a" : "b"}.${String(index).padStart(2, "0")}`,
    );
    await records.put(
      "p#1",
      names.map((key) => ({ key, value: { key, filler: "x".repeat(30_000) } })),
    );
    await records.put("p#2", [{ key: "a.00", value: {} }]);
    const found = async (query) => (await records.query("p#1", query)).map(({ value }) => value.key);
    expect(await found()).toEqual(names);
    expect(await found({ prefix: "b", limit: 2 })).toEqual(["b.30", "b.31"]);
    expect(await found({ after: "a.28", limit: 2 })).toEqual(["a.29", "b.30"]);
    expect(await found({ prefix: "a", descending: true, after: "a.02" })).toEqual(["a.01", "a.00"]);
    expect(await found({ prefix: "a", after: "b.30" })).toEqual([]);
    expect(await records.query("p")).toEqual([]);
  });

  test("a swap has one winner, and a value may be of any size", async () => {
    const { records } = await SIDES[side]();
    const wins = await Promise.all(
      Array.from({ length: 10 }, (_, writer) => records.swap("p", "k", { writer }, undefined)),
    );
    expect(wins.filter(Boolean)).toHaveLength(1);
    const first = await records.get("p", "k");
    expect(first.value).toEqual({ writer: wins.indexOf(true) });
    const large = { text: "é\ud800".repeat(300_000) };
    expect(await records.swap("p", "k", large, first.revision)).toBe(true);
    expect(await records.swap("p", "k", {}, first.revision)).toBe(false);
    await records.delete("p", "k", first.revision);
    expect((await records.get("p", "k")).value).toEqual(large);
    await records.delete("p", "k");
    expect(await records.get("p", "k")).toBeUndefined();
  });

  async function stored(source) {
    const { objects, hosts } = await SIDES[side]();
    const runId = runIdOf(Date.now(), source);
    const process = {
      program: { kind: "command", program: "node", args: ["-e", source] },
      parameters: [],
      timeoutSeconds: 100,
    };
    const folder = { kind: "snapshot", path: "" };
    await writeJson(objects, keys.manifest(runId), { files: [] });
    await writeJson(objects, keys.job(runId, 0), {
      formatVersion: 1,
      runId,
      step: 0,
      folder,
      process,
      deleteBefore: [],
      deleteAfter: [],
      collect: [],
    });
    const [host] = await hosts.online(hosts.pool(undefined).name);
    const ended = (id) => eventually(async () => expect((await hosts.status(host, id)).state).toBe("ended"));
    return {
      send: () => hosts.send(host, runId, 0),
      cancel: (id) => hosts.cancel(host, id),
      ended,
      report: () => readJson(objects, keys.jobReport(runId, 0)),
    };
  }

  test("a job that is sent twice runs once, and reports its exit code as data", async () => {
    const tally = path.join(folderWith(), "tally");
    const job = await stored(`${tallying(tally)} process.exit(194)`);
    for (const id of [await job.send(), await job.send()]) await job.ended(id);
    expect(readFileSync(tally, "utf8")).toBe("ran\n");
    expect((await job.report()).process.ending).toEqual({ kind: "exited", exitCode: 194 });
  });

  test("cancelling a command ends its process", async () => {
    const folder = folderWith();
    const job = await stored(hanging(folder));
    const id = await job.send();
    const pids = await pidsIn(folder);
    await job.cancel(id);
    await expectAllDead(pids);
    await job.ended(id);
  });
});

describe("the local records", () => {
  test("lose no update among several processes", async () => {
    const out = folderWith();
    const source = `
      import { localStores } from "./lib/local/stores.ts";
      import { updateRecord } from "./lib/run/update-record.ts";
      const { records } = localStores(${JSON.stringify(out)});
      for (let turn = 0; turn < 200; turn++) await updateRecord(records, "p", "count", (count = 0) => count + 1);`;
    await Promise.all(
      [1, 2, 3].map(() =>
        promisify(execFile)(process.execPath, ["--import", "tsx", "--input-type=module", "-e", source]),
      ),
    );
    expect((await localStores(out).records.get("p", "count")).value).toBe(600);
  });

  test("break a lock whose holder died, and refuse a newer format by name", async () => {
    const out = folderWith();
    writeFiles(out, { "records/p/k.json.lock": "", "records/p/new.json": '{"formatVersion":2}' });
    utimesSync(path.join(out, "records/p/k.json.lock"), 0, 0);
    const { records } = localStores(out);
    expect(await updateRecord(records, "p", "k", () => "mine")).toBe("mine");
    await expect(records.get("p", "new")).rejects.toThrow(/new\.json has format version 2/);
  });
});
