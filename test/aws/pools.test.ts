import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { folderWith } from "../support/project.ts";
import { statuses } from "../support/sources.ts";
import { command, rtest, scenario } from "../support/xml.ts";

const fmeHosts = (...ids) => ids.map((id) => ({ id, tags: { "assay:pool": "fme" } }));
const noting = (file, text, options) => command("sh", ["-c", `echo "${text}" >> ${file}`], options);
const linesOf = (file) => readFileSync(file, "utf8").trimEnd().split("\n");

/** The most runs that were under way at one moment. */
const mostAtOnce = (runs) =>
  Math.max(
    ...runs.map(
      ({ startedAt }) => runs.filter((other) => other.startedAt <= startedAt && startedAt < other.finishedAt).length,
    ),
  );

test("a pool takes no more runs than its limit, spreads them, and each keeps its host", async () => {
  const rig = await startRig({
    hosts: [
      ...fmeHosts("i-0000000a", "i-0000000b"),
      ...fmeHosts("i-0000000c").map((host) => ({ ...host, online: false })),
    ],
  });
  const notes = path.join(folderWith(), "notes");
  const names = ["a", "b", "c", "d", "e"];
  for (const name of names) {
    const processes = [0, 600].map((waitbefore) => noting(notes, `${name} $AWS_SSM_INSTANCE_ID`, { waitbefore }));
    await rig.upload({ [`scenarios/${name}/s.xml`]: scenario(rtest("t", { processes })) });
  }
  const runs = await rig.results();
  expect(statuses(runs)).toEqual(names.map(() => "passed"));
  expect(mostAtOnce(runs)).toBe(2);
  expect(new Set(linesOf(notes)).size).toBe(names.length);
  expect(new Set(linesOf(notes).map((line) => line.slice(2)))).toEqual(new Set(["i-0000000a", "i-0000000b"]));
  expect(await rig.leftovers()).toEqual([]);
});

test("runs of one scenario never overlap, and runs that need two pools do not deadlock", async () => {
  const rig = await startRig();
  const notes = path.join(folderWith(), "notes");
  const on = (...pools) =>
    scenario(rtest("t", { processes: pools.map((host) => noting(notes, host, { host, waitbefore: 60 })) }));
  for (const key of ["one", "one", "two", "one"])
    await rig.upload({ [`scenarios/${key}.xml`]: key === "one" ? on("wide", "fme") : on("next", "fme", "wide") });
  const runs = await rig.results();
  expect(statuses(runs)).toEqual(["passed", "passed", "passed", "passed"]);
  expect(mostAtOnce(runs.filter((run) => run.scenario === "scenarios/one.xml"))).toBe(1);
  expect(mostAtOnce(runs)).toBe(2);
});

test.each([
  ["has failed, though its event is lost", (rig, call) => rig.sfn.fail(rig.sfn.executions[0]) ?? call.die()],
  ["has fallen silent", (rig) => rig.clock.sleep(30 * 24 * 3_600_000).then(() => new Promise(() => {}))],
])("a lease passes on when its holder %s", async (_, strike) => {
  const rig = await startRig();
  rig.bus.loses = ({ source }) => source === "aws.states";
  const notes = path.join(folderWith(), "notes");
  const text = (name) =>
    scenario(rtest("t", { processes: [noting(notes, name, { waitbefore: 60 })] }), { host: "next" });
  let isStruck = false;
  rig.lambdas.intercept = async (call, send) => {
    if (call.payload.step !== "resume" || isStruck) return send();
    isStruck = true;
    await rig.upload({ "scenarios/second.xml": text("second") });
    await rig.until(() => rig.sfn.executions.length === 2);
    return strike(rig, call);
  };
  await rig.upload({ "scenarios/first.xml": text("first") });
  await rig.until(() => rig.sfn.executions[1]?.status === "SUCCEEDED");
  expect(await rig.runs()).toMatchObject([
    { status: "error", message: "The run died before it finished" },
    { status: "passed" },
  ]);
  expect(linesOf(notes)).toEqual(["second"]);
  expect(await rig.leftovers()).toEqual([]);
});

test("a queued run outlasts two short absences of its host, however far apart", async () => {
  const rig = await startRig();
  const startedMs = rig.clock.now();
  rig.lambdas.intercept = (_call, send) => {
    const minutes = (rig.clock.now() - startedMs) / 60_000;
    rig.hosts[0].online = minutes > 3 && (minutes < 20 || minutes > 23);
    return send();
  };
  await rig.upload({
    "scenarios/holder.xml": scenario(rtest("t", { processes: [command("true", [], { waitbefore: 1800 })] }), {
      host: "next",
    }),
    "scenarios/both.xml": scenario(
      rtest("t", { processes: ["fme", "next"].map((host) => command("true", [], { host })) }),
    ),
  });
  expect(statuses(await rig.results())).toEqual(["passed", "passed"]);
});
