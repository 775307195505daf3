import { describe, expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { count } from "../support/datasets.ts";
import { places } from "../support/datasets-shapefile.ts";
import { zip } from "../support/datasets-zip.ts";
import { sizeIs, statuses } from "../support/sources.ts";
import { check, command, logCheck, rtest, scenario, script } from "../support/xml.ts";

const HOUR = 3_600_000;
const sized = (file, bytes) => scenario(rtest("t", { checks: [sizeIs(file, bytes)] }));
const triggered = (triggers, test = { checks: [sizeIs("${delivery}", 3)] }) =>
  scenario(rtest("t", test), {}, `<triggerCollection>${triggers}</triggerCollection>`);
const onItself = { checks: [check({ type: "file", dataset: "s.xml", request: "fileSize()" }, "gt", 0)] };

/** Uploads, lets all settle, and gives the runs that this started. */
async function after(rig, action) {
  const before = new Set((await rig.results()).map(({ id }) => id));
  await (typeof action === "function" ? action() : rig.upload(action));
  return (await rig.results()).filter(({ id }) => !before.has(id));
}

describe("an upload under scenarios/", () => {
  test("starts nothing where it is data, and an invalid run where it is broken", async () => {
    const rig = await startRig();
    const data = {
      "scenarios/roads.xml": "<roads><road/></roads>",
      "scenarios/roads.zip": zip({ ...places("roads", ["A1"]), "roads.shp.xml": "<metadata/>" }),
      "scenarios/plain.zip": zip({ "a.txt": "a" }),
      "scenarios/._s.xml": "\0\x05\x16\x07",
      "scenarios/notes.txt": "<scenario>",
      "elsewhere/s.xml": sized("a", 1),
    };
    expect(await after(rig, data)).toEqual([]);
    const broken = await after(rig, {
      "scenarios/cut.xml": "<roads><road>",
      "scenarios/empty.XML": "",
      "scenarios/cut.zip": zip({ "s.xml": sized("a", 1) }).subarray(0, 90),
      "scenarios/escape.zip": zip({ "../s.xml": sized("a", 1) }),
    });
    expect(broken.map(({ invalid, diagnostics }) => invalid && diagnostics.length > 0)).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test("runs each scenario of a zip with the zip's files", async () => {
    const rig = await startRig();
    const runs = await after(rig, {
      "scenarios/team/Pack.ZIP": zip({
        "pack/data/in.txt": "abc",
        "pack/a/host.xml": scenario(
          rtest("t", { processes: [command("cp", ["../data/in.txt", "out.txt"])], checks: [sizeIs("out.txt", 3)] }),
        ),
        "pack/plain.xml": sized("data/in.txt", 4),
        "__MACOSX/pack/._plain.xml": "\0",
      }),
    });
    expect(runs.map(({ scenario, status }) => [scenario, status]).sort()).toEqual([
      ["scenarios/team/Pack.ZIP/pack/a/host.xml", "passed"],
      ["scenarios/team/Pack.ZIP/pack/plain.xml", "failed"],
    ]);
  });

  test("is one run however often its event comes, and the same bytes again are another", async () => {
    const rig = await startRig();
    await rig.run({ "scenarios/a": "a", "scenarios/s.xml": sized("a", 1) });
    const {
      id: _id,
      time: _time,
      ...event
    } = rig.bus.events.find(({ detail }) => detail.object?.key === "scenarios/s.xml");
    await rig.clock.sleep(HOUR);
    expect(await after(rig, () => Promise.all([rig.bus.emit(event), rig.bus.emit(event)]))).toEqual([]);
    expect(statuses(await after(rig, { "scenarios/s.xml": sized("a", 1) }))).toEqual(["passed"]);
  });

  test.each([
    ["as it is", (key) => key],
    ["form-encoded", (key) => encodeURIComponent(key).replaceAll("%2F", "/").replaceAll("%20", "+")],
  ])("may have spaces, accents and + in its key, where events spell it %s", async (_, spell) => {
    const rig = await startRig();
    rig.spell = spell;
    await rig.upload({ "scenarios/été 1+1/a": "a", "scenarios/été 1+1/s.xml": triggered('<delivery key="été/*"/>') });
    await after(rig, { "scenarios/été 1+1/a b.xml": sized("a", 1) });
    await after(rig, { "scenarios/été 1+1/a+b.xml": sized("a", 2) });
    await after(rig, { "deliveries/été/100% a+b.csv": "abc" });
    expect((await rig.results()).map(({ scenario, status }) => [scenario.split("/")[2], status])).toEqual([
      ["a b.xml", "passed"],
      ["a+b.xml", "failed"],
      ["s.xml", "passed"],
    ]);
  });

  test("does not change a run that has begun", async () => {
    const rig = await startRig();
    rig.lambdas.intercept = async (call, send) => {
      if (call.payload.step === "resume") await rig.upload({ "scenarios/in.txt": "changed" });
      return send();
    };
    const processes = [command("cp", ["in.txt", "out.txt"], { waitbefore: 60 })];
    const result = await rig.run({
      "scenarios/in.txt": "abc",
      "scenarios/s.xml": scenario(rtest("t", { processes, checks: [sizeIs("out.txt", 3)] })),
    });
    expect(result.status).toBe("passed");
    expect(String(Buffer.from(await rig.objects.read("scenarios/in.txt")))).toBe("changed");
  });

  test("ends in an event with the verdict and a link", async () => {
    const rig = await startRig();
    const { id } = await rig.run({ "scenarios/s.xml": sized("s.xml", 1) });
    expect(rig.bus.events.filter(({ source }) => source === "assay")).toMatchObject([
      {
        "detail-type": "Run Finished",
        detail: {
          runId: id,
          status: "failed",
          scenario: "scenarios/s.xml",
          counts: { failed: 1 },
          report: expect.stringMatching(new RegExp(`^https://.*${id}`)),
        },
      },
    ]);
  });
});

describe("a scenario with triggers", () => {
  test("subscribes without running, and follows its replacement and deletion", async () => {
    const rig = await startRig();
    expect(await after(rig, { "scenarios/s.xml": triggered('<delivery key="roads/*.csv"/>') })).toEqual([]);
    const delivered = {
      "deliveries/roads/A.CSV": "abc",
      "deliveries/roads/old/a.csv": "ab",
      "deliveries/rails/a.csv": "abcd",
    };
    const outcomes = async () =>
      (await after(rig, delivered))
        .map(({ status, trigger }) => [status, trigger.detail.split("/deliveries/")[1]])
        .sort();
    expect(await outcomes()).toEqual([["passed", "roads/A.CSV"]]);

    await after(rig, {
      "scenarios/s.xml": triggered('<delivery key="**/old/*"/><delivery key="rails/*"/><delivery key="rails/a.*"/>'),
    });
    expect(await outcomes()).toEqual([
      ["failed", "rails/a.csv"],
      ["failed", "roads/old/a.csv"],
    ]);

    // A broken replacement must not make deliveries go unchecked without a word.
    expect(statuses(await after(rig, { "scenarios/s.xml": "<scenario>" }))).toEqual(["error"]);
    expect(await outcomes()).toEqual([
      ["error", "rails/a.csv"],
      ["error", "roads/old/a.csv"],
    ]);

    await after(rig, () => rig.remove("scenarios/s.xml"));
    expect(await rig.records.query("subscriptions")).toEqual([]);
    expect(await outcomes()).toEqual([]);
  });

  test("stays subscribed when an old event of its deletion comes late", async () => {
    const rig = await startRig();
    await after(rig, { "scenarios/s.xml": triggered('<delivery key="*"/>') });
    await after(rig, () => rig.remove("scenarios/s.xml"));
    await after(rig, { "scenarios/s.xml": triggered('<delivery key="*"/>') });
    await after(rig, () => rig.bus.emit(rig.bus.events.find((event) => event["detail-type"] === "Object Deleted")));
    expect(statuses(await after(rig, { "deliveries/a": "abc" }))).toEqual(["passed"]);
  });

  test("is an invalid run where it names what the stack lacks", async () => {
    const rig = await startRig();
    const { diagnostics } = await rig.run({
      "scenarios/s.xml": triggered('<delivery bucket="unwatched" key="*"/>', {
        processes: [command("cat", ["${delivery}"], { host: "nowhere" })],
      }),
    });
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining('no host "nowhere"'),
      expect.stringContaining('"unwatched" is not watched'),
    ]);
  });

  test("gets a delivery from another bucket, on its host and with the dataset's other files", async () => {
    const rig = await startRig();
    const text = triggered('<delivery bucket="partner-drop" key="in/*.shp"/>', {
      processes: [
        script("console.log(process.argv[2], require('fs').existsSync(process.argv[1]))", {
          copylogto: "out.log",
        }).replace("</command>", "<arg>${delivery}</arg><arg>${deliveryKey}</arg></command>"),
      ],
      checks: [
        check(count("${delivery}", undefined, { fresh: "false" }), "eq", 2),
        logCheck("out.log", "^in/.*towns.shp true$"),
      ],
    });
    await after(rig, { "scenarios/pack.zip": zip({ "s.xml": text }) });
    const files = places("..\\..\\towns", ["Ayr", "Bath"]);
    const inOrder = Object.entries(files).sort(([one], [other]) => one.endsWith(".shp") - other.endsWith(".shp"));
    const deliver = () =>
      rig.upload(Object.fromEntries(inOrder.map(([name, body]) => [`in/x${name}`, body])), "partner-drop");
    expect((await after(rig, deliver)).map(({ tests }) => statuses(tests[0].checks))).toEqual([["passed", "passed"]]);
    expect(await after(rig, { "deliveries/in/towns.shp": "" })).toEqual([]);
  });

  test("runs on the events that it names, once each", async () => {
    const rig = await startRig();
    await after(rig, {
      "scenarios/s.xml": triggered(
        '<event source="aws.glue" detailtype="Glue Job State Change" detail="jobName=load, state=SUCCEEDED, state=FAILED"/>',
        onItself,
      ),
    });
    const glue = (detail, more) => ({ source: "aws.glue", "detail-type": "Glue Job State Change", detail, ...more });
    const wanted = glue({ jobName: "load", state: "FAILED" }, { id: "one" });
    const events = [
      wanted,
      wanted,
      glue({ jobName: "load", state: "RUNNING" }),
      glue({ state: "FAILED" }),
      { ...wanted, id: "two", "detail-type": "Other" },
    ];
    const runs = await after(rig, () => Promise.all(events.map(rig.bus.emit)));
    expect(runs).toMatchObject([{ status: "passed", trigger: { kind: "event", by: "aws.glue" } }]);
    await after(rig, () => rig.remove("scenarios/s.xml"));
    expect(JSON.stringify(rig.bus.rules)).not.toContain("aws.glue");
  });

  test("does not start without end from Assay's own events", async () => {
    const rig = await startRig();
    const text = triggered('<event source="assay"/><event source="aws.states"/><event source="aws.s3"/>', onItself);
    await after(rig, { "scenarios/a/s.xml": text, "scenarios/b/s.xml": text });
    const runs = await after(rig, { "scenarios/first.xml": sized("first.xml", 1) });
    expect(runs).toHaveLength(1 + 2 * 6);
    expect(runs.filter(({ invalid }) => invalid).map(({ diagnostics }) => diagnostics[0].message)).toEqual(
      Array(2).fill(expect.stringContaining("5 times in a row")),
    );
  });

  test("runs by the clock, once for each time, and makes up for a lost tick", async () => {
    const rig = await startRig();
    await rig.clock.sleep(HOUR - (rig.clock.now() % HOUR) + 60_000);
    await after(rig, {
      "scenarios/s.xml": triggered('<schedule cron="0 * * * *" timezone="Asia/Kolkata"/>', onItself),
    });
    const tickAfter = async (ms) =>
      statuses(await after(rig, () => rig.clock.sleep(ms).then(() => Promise.all([rig.bus.tick(), rig.bus.tick()]))));
    expect(await tickAfter(60_000)).toEqual([]);
    expect(await tickAfter(HOUR / 2)).toEqual(["passed"]);
    expect(await tickAfter(60_000)).toEqual([]);
    expect(await tickAfter(3 * HOUR)).toEqual(["passed"]);

    // Replaced after its time has come, and before the next tick.
    await rig.clock.sleep(HOUR);
    await after(rig, {
      "scenarios/s.xml": triggered(' <schedule cron="0 * * * *" timezone="Asia/Kolkata"/>', onItself),
    });
    expect(await tickAfter(1000)).toEqual(["passed"]);
  });
});
