import { cpSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../../lib/checks/expressions/sandbox.ts";
import { CONFIG, startRig } from "../rig/rig.ts";
import { synthesize } from "../rig/template.ts";
import { INVOICE_BREAK, invoice, reportCheck } from "../support/invoices.ts";
import { folderWith } from "../support/project.ts";
import { check, rtest, scenario } from "../support/xml.ts";

test("a copy of the step Lambda outside the project evaluates an expression", async () => {
  const template = await synthesize(CONFIG);
  const step = template.all("Lambda::Function").find(({ Description }) => Description.endsWith("step"));
  const folder = folderWith();
  cpSync(template.asset(step.Code.S3Key), folder, { recursive: true });
  const evaluation = { code: "decimal(value).plus(0.2)", scope: { value: "0.1" } };
  const { gave } = await new Sandbox(path.join(folder, "sandbox.mjs")).evaluate(evaluation);
  expect(gave).toEqual({ type: "number", value: "0.3" });
});

test("on AWS, a report is compared, and expressions read it, a log and the run's id", async () => {
  const report = reportCheck("a.txt", { baseline: "b.txt" }, INVOICE_BREAK).replace("<check>", '<check id="r">');
  const later = [
    '<verify expression="tests.a.checks.r.counts.extra == 1"/>',
    check({ type: "logfile", dataset: "a.txt" }, undefined, undefined, { expression: 'value.endsWith("02")' }),
    `<verify expression="variables.runId == ''"/>`,
  ];
  const rig = await startRig();
  const { id, tests } = await rig.run({
    "scenarios/s/a.txt": [...invoice(1), ...invoice(2)].join("\n"),
    "scenarios/s/b.txt": invoice(1).join("\n"),
    "scenarios/s/scenario.xml": scenario([rtest("a", { checks: [report] }), rtest("b", { checks: later })]),
  });
  expect(tests.flatMap(({ checks }) => checks.map(({ status }) => status))).toEqual([
    "failed",
    "passed",
    "passed",
    "failed",
  ]);
  expect(tests[1].checks[2].message).toContain(id);
});
