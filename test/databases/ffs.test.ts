import { utimesSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CONFIG, startRig } from "../rig/rig.ts";
import { checksOf, configOf, expectCases } from "../support/databases.ts";
import { count, errorWith, value } from "../support/datasets.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { folderWith, runIn } from "../support/project.ts";
import { rtest, scenario, script } from "../support/xml.ts";

// To the stand-in, an FFS file is a SQLite database under another name, and converting it is copying it.
const towns = async () =>
  (await sqlite("t.sqlite", ["CREATE TABLE towns(name)", "INSERT INTO towns VALUES ('Ayr'), ('Bath')"]))["t.sqlite"];
const converter = { required: ["SOURCE", "DESTINATION"], copy: { "$(DESTINATION)/data.sqlite": "$(SOURCE)" } };

const cases = [
  [count("new.FFS", undefined, { fresh: true }), { status: "passed", observed: "2" }],
  [value("new.FFS", "name 2", { format: "ffs" }), "Bath"],
  [count("old.ffs", undefined, { fresh: true }), { status: "failed", message: expect.stringContaining("older than") }],
  [count("absent.ffs"), errorWith("absent.ffs does not exist")],
];
const copying = script('const fs = require("fs"); fs.writeFileSync("new.FFS", fs.readFileSync("old.ffs"))');
const scenarioOf = (all) => scenario(rtest("t", { processes: [copying], checks: checksOf(all) }));

async function runHere(workspace, all) {
  const folder = folderWith({
    ...(workspace && { ...configOf({ ffs: "tools/ffs.fmw" }), "tools/ffs.fmw": fmeWorkspace(workspace) }),
    "old.ffs": await towns(),
    "scenario.xml": scenarioOf(all),
  });
  utimesSync(path.join(folder, "old.ffs"), 1e9, 1e9);
  expectCases((await runIn(folder, ["--fme", fmeStandIn])).checks, all);
}

test("checks read what the workspace makes of an FFS file, which keeps its own age", () => runHere(converter, cases));

test.each([
  ["no workspace", undefined, 'name it as "ffs" in assay.config.json'],
  ["a failing workspace", { behaviour: "fail", reason: "Bad FFS header" }, "the translation failed: Bad FFS header"],
  ["a workspace that logs an error", { ...converter, errors: ["Feature lost"] }, "Feature lost"],
  ["a workspace that writes elsewhere", {}, "wrote nothing into the folder $(DESTINATION)"],
])("with %s, the check is an error", (_, workspace, message) =>
  runHere(workspace, [[count("old.ffs"), errorWith(message)]]),
);

test("on AWS the pool's workspace converts it, within the test's own job", async () => {
  const rig = await startRig({
    config: { ...CONFIG, hosts: { ...CONFIG.hosts, fme: { ...CONFIG.hosts.fme, ffs: "../tools/ffs.fmw" } } },
    hosts: [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, env: { ASSAY_FME: fmeStandIn } }],
  });
  const all = [...cases, [count("old.ffs", undefined, { host: "next" }), errorWith('"ffs" of the host "next"')]];
  const result = await rig.run({
    "scenarios/tools/ffs.fmw": fmeWorkspace(converter),
    "scenarios/a/old.ffs": await towns(),
    "scenarios/a/scenario.xml": scenarioOf(all),
  });
  expectCases(result.tests[0].checks, all);
  expect(rig.ssm.commands).toHaveLength(1);
});
