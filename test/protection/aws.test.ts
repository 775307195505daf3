import { existsSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { folderWith, writeFiles } from "../support/project.ts";
import { command, logCheck, processOf, rtest, scenario } from "../support/xml.ts";
import { changeValue, protecting } from "./support.ts";

test("on a host, data is aged, protected and recovered within its policy", async () => {
  const rig = await startRig();
  const site = folderWith({ "live/a.csv": "id,due\n1,20240131\n", "private/a.csv": "id,due\n1,20240131\n" });
  const live = `${site}/live`;
  const home = rig.ssm.homeOf(rig.hosts[0]);
  const policy = JSON.stringify({ read: [site], write: [live], delete: [live] });
  writeFiles(home, { "policy.json": policy });
  const age = (to) =>
    processOf(`<age dataset="in.csv" to="${to}" months="1"><date field="due" format="YYYYMMDD"/></age>`, {});
  const run = (tests) =>
    rig.run({ "scenarios/a/in.csv": "id,due\n1,20240131\n", "scenarios/a/s.xml": scenario(tests) });
  const text = () => readFileSync(path.join(live, "a.csv"), "utf8");

  const aged = await run([
    protecting("t", [{ id: "a", path: `${live}/a.csv`, key: "id" }, { path: "in.csv" }], {
      processes: [age(`${live}/a.csv`)],
      checks: [changeValue("a", "after_due 1", "20240229")],
    }),
    rtest("refused", { processes: [age(`${site}/private/new.csv`)] }),
  ]);
  expect(aged.tests).toMatchObject([
    { status: "passed", changes: [{ counts: { changed: 1 } }, { counts: { changed: 0 } }] },
    { processes: [{ status: "error", message: expect.stringContaining('the rule "write"') }] },
  ]);
  expect(text()).toContain("20240131");
  expect(existsSync(`${site}/private/new.csv`)).toBe(false);

  const refused = await run(protecting("t", [{ path: `${site}/private` }], { processes: [command("true")] }));
  expect(refused.message).toMatch(/cannot be protected, so the test was not run.*the rule "write"/);

  // The policy is narrowed while the test runs, so that its restoring fails.
  const narrow = `echo dirty > ${live}/a.csv; echo '{"write": []}' > ${site}/narrowed`;
  rig.lambdas.intercept = (_call, send) => {
    if (existsSync(`${site}/narrowed`)) writeFiles(home, { "policy.json": readFileSync(`${site}/narrowed`) });
    return send();
  };
  const stuck = await run(protecting("t", [{ path: live }], { processes: [command("sh", ["-c", narrow])] }));
  expect(stuck.message).toMatch(/could not be restored.*Its saved copy is protected\//);
  expect(text()).toBe("dirty\n");

  rmSync(`${site}/narrowed`);
  writeFiles(home, { "policy.json": policy });
  const next = await run(rtest("t", { checks: [logCheck(`${live}/a.csv`, "20240131")] }));
  expect(next).toMatchObject({ status: "passed", recovered: [live] });
});
