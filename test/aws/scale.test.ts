import { describe, expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { MAX_EVENTS } from "../rig/step-functions.ts";
import { count, query } from "../support/datasets.ts";
import { places } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { sizeIs, statuses } from "../support/sources.ts";
import { check, command, logCheck, rtest, scenario, script } from "../support/xml.ts";

const HOUR = 3_600_000;
const numbers = (length) => Array.from({ length }, (_, number) => number);

describe("within the limits of Step Functions and DynamoDB", { timeout: 900_000 }, () => {
  test("a scenario of 2,000 tests completes, over several executions", async () => {
    const rig = await startRig();
    const tests = numbers(2000).map((number) =>
      rtest(`t${number}`, {
        processes: number >= 1997 ? [command("true")] : [],
        checks: [sizeIs("in.txt", number % 500 === 7 ? 4 : 3)],
      }),
    );
    const result = await rig.run({ "scenarios/in.txt": "abc", "scenarios/s.xml": scenario(tests) });
    expect(result.counts).toEqual({ passed: 1996, failed: 4, error: 0, skipped: 0 });
    expect(result.tests.filter(({ status }) => status === "failed").map(({ id }) => id)).toEqual([
      "t7",
      "t507",
      "t1007",
      "t1507",
    ]);
    expect(rig.sfn.executions.reduce((sum, { events }) => sum + events, 0)).toBeGreaterThan(MAX_EVENTS);
    expect(new Set(statuses(rig.sfn.executions))).toEqual(new Set(["SUCCEEDED"]));
    expect(Math.max(...rig.sfn.executions.map(({ largestState }) => largestState))).toBeLessThan(1000);
  });

  test.each([0.01, 0.5, 24])("a process of %f hours completes, and polling adds at most a tenth", async (hours) => {
    const rig = await startRig({ hosts: [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, busyMs: hours * HOUR }] });
    const result = await rig.run({
      "scenarios/s.xml": scenario(rtest("t", { processes: [command("true", [], { timeout: 25 * 3600 })] })),
    });
    expect(result.status).toBe("passed");
    const { waits } = rig.sfn.executions[0];
    expect(rig.sfn.executions).toHaveLength(1);
    expect(waits.length).toBeLessThan(400);
    expect(result.durationMs).toBeGreaterThan(hours * HOUR);
    // The last wait is the most by which the end can have been noticed late.
    expect(waits.at(-1).seconds * 1000).toBeLessThanOrEqual(result.durationMs / 10);
  });

  test("a log of 100 MB and an observed value of 1 MB come through whole", async () => {
    const rig = await startRig();
    const noisy = `const line = "x".repeat(99) + "\\n"; for (let part = 0; part < 100; part++) require("fs").writeSync(1, line.repeat(10000)); console.log("the end");`;
    const large = query("db.sqlite", "SELECT replace(hex(zeroblob(250000)), '0', 'é') || '!' AS observedvalue", {
      fresh: "false",
    });
    const files = await sqlite("db.sqlite", ["CREATE TABLE t(n)"]);
    const { id, tests } = await rig.run({
      "scenarios/db.sqlite": files["db.sqlite"],
      "scenarios/s.xml": scenario(
        rtest("t", {
          processes: [script(noisy, { copylogto: "big.log" })],
          checks: [logCheck("big.log", "^the end$"), check(large, "match", "é!$")],
        }),
      ),
    });
    expect(statuses(tests[0].checks)).toEqual(["passed", "passed"]);
    expect((await rig.objects.list(tests[0].processes[0].log))[0].size).toBe(100_000_008);
    const [stored] = await rig.records.query(`tests#${id}`);
    expect(stored.value.checks[1].observed === `${"é".repeat(500_000)}!`).toBe(true);
  });

  test("200 scenarios dropped at once all finish, those with a process in turn", async () => {
    const rig = await startRig();
    const text = (number) =>
      scenario(
        rtest("t", {
          processes: number % 4 === 0 ? [command("true")] : [],
          checks: [sizeIs("in.txt", number % 2 ? 4 : 3)],
        }),
        { host: "wide" },
      );
    await Promise.all(
      numbers(200).map((number) =>
        rig.upload({ [`scenarios/${number}/in.txt`]: "abc", [`scenarios/${number}/s.xml`]: text(number) }),
      ),
    );
    const verdicts = (await rig.results()).map(({ scenario, status }) => [Number(scenario.split("/")[1]), status]);
    expect(verdicts.sort(([one], [other]) => one - other)).toEqual(
      numbers(200).map((number) => [number, number % 2 ? "failed" : "passed"]),
    );
    expect(rig.ssm.commands).toHaveLength(50);
    expect(await rig.leftovers()).toEqual([]);
  });
});

test("a test's checks fan out by source, and each dataset is fetched once", async () => {
  const rig = await startRig();
  const fetched = [];
  rig.lambdas.intercept = (call, send) => {
    if (call.lambda === "check" && call.input.Key.endsWith(".shp"))
      fetched.push([call.payload.lane, call.input.Key.split("/").at(-1)]);
    return send();
  };
  const files = Object.entries({ ...places("a", ["x"]), ...places("b", ["x", "y"]) }).map(([name, body]) => [
    `scenarios/${name}`,
    body,
  ]);
  const checks = [
    check(count("a.shp"), "eq", 1),
    check(count("b.shp"), "eq", 2),
    check(count("./a.shp"), "gt", 0),
    check(count(".\\b.shp"), "lt", 3),
  ];
  const result = await rig.run({ ...Object.fromEntries(files), "scenarios/s.xml": scenario(rtest("t", { checks })) });
  expect(result.status).toBe("passed");
  expect(fetched.sort()).toEqual([
    [0, "a.shp"],
    [1, "b.shp"],
  ]);
});
