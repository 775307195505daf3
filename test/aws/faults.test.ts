import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { namedError } from "../rig/lambdas.ts";
import { startRig } from "../rig/rig.ts";
import { expectAllDead, pidsIn } from "../support/processes.ts";
import { folderWith } from "../support/project.ts";
import { hanging, sizeIs, statuses, tallying } from "../support/sources.ts";
import { command, rtest, scenario, script } from "../support/xml.ts";

const throttled = () => namedError("ThrottlingException", "Rate exceeded", { $metadata: { httpStatusCode: 400 } });
const timesRun = (tally) => (existsSync(tally) ? readFileSync(tally, "utf8").length / 4 : 0);

/** Visits every kind of step: a wait, a job, checks that pass and fail, and a test that is left out. */
const everyStep = (tally) =>
  scenario(
    [
      rtest("a", {
        processes: [command("sh", ["-c", `echo ran >> ${tally}; cp in.txt out.txt`], { waitbefore: 5 })],
        checks: [sizeIs("out.txt", 3), sizeIs("out.txt", 4)],
      }),
      rtest("off", { enabled: false, checks: [sizeIs("out.txt", 3)] }),
    ],
    { host: "wide" },
  );

/** Runs `count` such scenarios at once. `fault(number, name, call, send)` stands in the way of each one's calls, whose
 * names are such as "send PutItem 2". */
async function runUnder(count, fault) {
  const rig = await startRig();
  const folder = folderWith();
  const names = Array.from({ length: count }, () => []);
  const numbers = new Map();
  rig.lambdas.intercept = (call, send) => {
    const { payload, input } = call;
    const runId = payload.state?.runId ?? payload.runId;
    const number = runId
      ? numbers.get(runId)
      : Number(/^scenarios\/(\d+)\/s\.xml/.exec(payload.detail?.object?.key)?.[1]);
    if (call.command === "StartExecution") numbers.set(JSON.parse(input.input).runId, number);
    if (Number.isNaN(number)) return send();
    const kind = `${call.lambda === "step" ? payload.step : call.lambda} ${call.command} `;
    const name = kind + (names[number].filter((earlier) => earlier.startsWith(kind)).length + 1);
    names[number].push(name);
    return fault(number, name, call, send);
  };
  const all = Array.from({ length: count }, (_, number) => number);
  // Eight at a time, the pool's limit, so that no run's calls are spent on queueing.
  for (let first = 0; first < count; first += 8) {
    await Promise.all(
      all.slice(first, first + 8).map((number) =>
        rig.upload({
          [`scenarios/${number}/in.txt`]: "abc",
          [`scenarios/${number}/s.xml`]: everyStep(path.join(folder, String(number))),
        }),
      ),
    );
    await rig.settled();
  }
  const results = await rig.results();
  const announced = new Set(rig.bus.events.map(({ detail }) => detail.runId));
  const outcomes = await Promise.all(
    results.map(async ({ id, scenario, status, message, tests }) => ({
      number: Number(scenario.split("/")[1]),
      status,
      message,
      verdicts: tests.flatMap((test) => statuses([test, ...test.processes, ...test.checks])).join(),
      stored: statuses((await rig.records.query(`tests#${id}`)).map(({ value }) => value)).join(),
      ran: timesRun(path.join(folder, scenario.split("/")[1])),
      announced: announced.has(id),
    })),
  );
  expect(await rig.leftovers()).toEqual([]);
  expect(rig.bus.deadLetters).toEqual([]);
  return { rig, calls: names[0], outcomes: outcomes.sort((one, other) => one.number - other.number) };
}

const untouched = (count) =>
  Array.from({ length: count }, (_, number) => ({
    number,
    status: "failed",
    verdicts: "failed,passed,passed,failed,skipped,skipped",
    stored: "failed,skipped",
    ran: 1,
    announced: true,
  }));

const FAULTS = {
  "a Lambda dies before its call": (call) => call.die(),
  "a Lambda dies after its call": (call, send) => send().finally(call.die),
  "a call is throttled": () => Promise.reject(throttled()),
  "a call succeeds but loses its reply": (_call, send) =>
    send().finally(() => Promise.reject(namedError("Error", "socket hang up", { code: "ECONNRESET" }))),
};

const callsOfOneRun = async () => (await runUnder(1, (_number, _name, _call, send) => send())).calls;

describe("a run has its true result, its process having run once,", () => {
  test.each(Object.keys(FAULTS))("where %s, at each call in turn", { timeout: 900_000 }, async (fault) => {
    const calls = await callsOfOneRun();
    const missed = new Set(calls);
    const { outcomes } = await runUnder(calls.length, (number, name, call, send) => {
      if (name !== calls[number]) return send();
      missed.delete(name);
      return FAULTS[fault](call, send);
    });
    expect(outcomes).toEqual(untouched(calls.length));
    expect(calls).toEqual(
      expect.arrayContaining(["start StartExecution 1", "send SendCommand 1", "publish PutEvents 1"]),
    );
    // How often a host is polled depends on how fast it is.
    expect([...missed].filter((name) => !name.startsWith("poll"))).toEqual([]);
  });

  test("under seeded storms of those, with unprocessed items and short pages", { timeout: 900_000 }, async () => {
    const storm = fc.dictionary(fc.constantFrom(...(await callsOfOneRun())), fc.constantFrom(...Object.keys(FAULTS)), {
      minKeys: 2,
      maxKeys: 2,
    });
    const storms = fc.sample(storm, { seed: 4, numRuns: 16 });
    const refused = new Set();
    const { outcomes } = await runUnder(storms.length, async (number, name, call, send) => {
      if (storms[number][name]) return FAULTS[storms[number][name]](call, send);
      if (call.command === "Query") return send({ ...call.input, Limit: 1 });
      const batch = call.command === "BatchWriteItem" && JSON.stringify(call.input);
      if (!batch || refused.has(batch)) return send();
      refused.add(batch);
      return { output: { UnprocessedItems: call.input.RequestItems } };
    });
    expect(outcomes).toEqual(untouched(storms.length));
    expect(refused.size).toBeGreaterThanOrEqual(2 * storms.length);
  });
});

test("a step that fails for good leaves an error that gives the cause, and frees the leases", async () => {
  const steps = ["prepare", "resume", "send", "poll", "judge"];
  const { outcomes } = await runUnder(steps.length, (number, _name, call, send) =>
    call.payload.step === steps[number] ? Promise.reject(namedError("KMSError", "The key is disabled")) : send(),
  );
  expect(outcomes.map(({ status, message }) => [status, message])).toEqual(
    steps.map(() => ["error", "Assay itself failed: The key is disabled"]),
  );
  expect(outcomes.map(({ ran }) => ran <= 1)).not.toContain(false);
});

test("the sweep publishes a run whose execution could not, with its true status", async () => {
  const { outcomes, rig } = await runUnder(1, (_number, _name, call, send) =>
    call.command === "PutObject" && call.input.Key.endsWith("result.json") ? call.die() : send(),
  );
  expect(statuses(rig.sfn.executions)).toEqual(["FAILED"]);
  expect(outcomes).toEqual(untouched(1));
});

test("checks whose Lambda keeps dying are errors", async () => {
  const { outcomes } = await runUnder(1, (_number, _name, call, send) =>
    call.lambda === "check" ? call.die() : send(),
  );
  expect(outcomes).toMatchObject([{ status: "error", verdicts: "error,passed,error,error,skipped,skipped" }]);
});

describe("a host", () => {
  const hostWith = (faults) => [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, ...faults }];
  const twoTests = (source) => ({
    "scenarios/s.xml": scenario([
      rtest("a", { processes: [script(source, { expectedstatus: "failure" })] }),
      rtest("b", { processes: [script("")] }),
    ]),
  });
  async function expectError(rig, message, tests = ["error", "skipped"]) {
    const [result] = await rig.results();
    expect(result).toMatchObject({ status: "error", message: expect.stringContaining(message) });
    expect(statuses(result.tests)).toEqual(tests);
    expect(result.durationMs).toBeLessThan(30 * 60_000);
    expect(await rig.leftovers()).toEqual([]);
  }

  test.each(
    [
      ["that matches no tag", { tags: {} }, "No host of pool fme was online", ["skipped", "skipped"]],
      ["that is offline", { online: false }, "No host of pool fme was online", ["skipped", "skipped"]],
      ["whose invocation never exists", { forgetful: true }, "never received the job"],
      ["that never takes the command", { deaf: true }, "did not take the job"],
    ].map((row) => [...row, undefined].slice(0, 4)),
  )("%s makes the run an error", async (_, faults, message, tests) => {
    const rig = await startRig({ hosts: hostWith(faults) });
    await rig.upload(twoTests("process.exit(1)"));
    await expectError(rig, message, tests);
  });

  test("that registers three minutes late is waited for", async () => {
    const rig = await startRig({ hosts: hostWith({ online: false }) });
    const startedMs = rig.clock.now();
    rig.lambdas.intercept = (_call, send) => {
      rig.hosts[0].online = rig.clock.now() - startedMs > 180_000;
      return send();
    };
    expect((await rig.run(twoTests("process.exit(1)"))).status).toBe("passed");
  });

  test("that goes offline between two jobs makes the run an error", async () => {
    const rig = await startRig({ hosts: hostWith({}) });
    rig.lambdas.intercept = (call, send) => {
      if (call.payload.step === "send" && call.payload.state.step === 1) rig.hosts[0].online = false;
      return send();
    };
    await rig.upload(twoTests("process.exit(1)"));
    await expectError(rig, "InvalidInstanceId", ["passed", "error"]);
  });

  test.each([
    ["that vanishes", (ssm) => ssm.vanish(ssm.hosts[0]), "went offline during the job"],
    ["whose agent is killed, with exit code 137,", (ssm) => ssm.endWith(ssm.commands[0], 137), "exit code 137"],
    ["that reboots, with exit code 194,", (ssm) => ssm.endWith(ssm.commands[0], 194), "was not started again"],
    ["whose script ends with exit code 3010", (ssm) => ssm.endWith(ssm.commands[0], 3010), "exit code 3010"],
  ])("%s during a process makes the run an error, and runs nothing again", async (_, strike, message) => {
    const rig = await startRig({ hosts: hostWith({}) });
    const folder = folderWith();
    await rig.upload(twoTests(tallying(path.join(folder, "tally")) + hanging(folder)));
    const pids = await pidsIn(folder);
    strike(rig.ssm);
    await expectError(rig, message);
    await expectAllDead(pids);
    expect(timesRun(path.join(folder, "tally"))).toBe(1);
  });

  test("reports a process's own 137, 194 and 3010 as data", async () => {
    const rig = await startRig();
    const tally = path.join(folderWith(), "tally");
    const processes = [137, 194, 3010].map((code) => script(`${tallying(tally)} process.exit(${code})`));
    const { tests } = await rig.run({ "scenarios/s.xml": scenario(rtest("t", { processes })) });
    // Linux keeps the low byte of an exit code, which for 3010 is 194 too.
    expect(tests[0].processes.map(({ status, exitCode }) => [status, exitCode])).toEqual(
      [137, 194, 194].map((code) => ["failed", code]),
    );
    expect([timesRun(tally), ...statuses(rig.ssm.commands)]).toEqual([3, "Success", "Success", "Success"]);
  });

  test("that SSM will not speak of for a while still gives its result", async () => {
    const rig = await startRig({ hosts: hostWith({ busyMs: 3_600_000 }) });
    let asked = 0;
    rig.lambdas.intercept = (call, send) => {
      if (call.command !== "GetCommandInvocation") return send();
      asked++;
      // Late as well as early: one such answer, among others that knew the command, is not a lost job.
      if (asked < 4 || asked === 60) return Promise.reject(namedError("InvocationDoesNotExist"));
      return asked > 20 && asked < 40 ? Promise.reject(throttled()) : send();
    };
    expect((await rig.run(twoTests("process.exit(1)"))).status).toBe("passed");
    expect(asked).toBeGreaterThan(60);
  });
});
