import { expect, test } from "vitest";
import { CONFIG, startRig } from "../rig/rig.ts";
import { message } from "../stand-ins/mapepire-job-log.ts";
import { on, PASSWORD, textsBelow } from "../support/databases.ts";
import { check, logCheck, rtest, scenario } from "../support/xml.ts";
import { call, connectionTo, startSystem, submit, UNBALANCED } from "./system.ts";

const TOTAL = "SELECT SUM(AMOUNT) AS OBSERVEDVALUE FROM INVOICE";
const AMOUNT = "12345678901234567.89";

test("on AWS a gateway runs the job and fetches its output, and the Lambda or the gateway queries Db2", async () => {
  const server = await startSystem({
    programs: {
      POST: { messages: [message("CPF2105", "ESCAPE", 40, "Not found.")], spool: [["INVOICE", ["Total 12.50"]]] },
      FAIL: { escape: UNBALANCED },
    },
    queries: { [TOTAL]: { columns: { OBSERVEDVALUE: "DECIMAL" }, rows: [[AMOUNT]] } },
    members: { "BILL/INVOICE(JAN)": { columns: { AMOUNT: "DECIMAL" }, rows: [[AMOUNT]] } },
  });
  const connections = {
    ibmi: connectionTo(server, { password: "ssm:/ibmi/gateway", via: "fme", libraries: ["BILL"] }),
    near: connectionTo(server, { password: "ssm:/ibmi/near" }),
  };
  const rig = await startRig({ config: { ...CONFIG, connections, messageExceptions: { global: [{ id: "CPF21*" }] } } });
  rig.ssm.parameters = { "/ibmi/gateway": PASSWORD, "/ibmi/near": PASSWORD };
  const member = { type: "datafile", connection: "ibmi", dataset: "BILL/INVOICE(JAN)" };
  const result = await rig.run({
    "scenarios/bill/scenario.xml": scenario([
      rtest("post", {
        processes: [submit("POST", { id: "post" }), call("FAIL", { connection: "near" })],
        checks: [
          logCheck(undefined, "Total 12.50", { process: "post", spooledfile: "INVOICE" }),
          check({ ...member, request: "attributeValue()", requestparams: "AMOUNT 1" }, "eq", AMOUNT),
          check(on("ibmi", TOTAL), "eq", "12345678901234567.88"),
        ],
      }),
      rtest("lambda", { checks: [check(on("near", TOTAL), "eq", AMOUNT)] }),
    ]),
  });
  expect(result.tests).toMatchObject([
    {
      processes: [{ status: "passed", job: { code: "end code 0", messages: { excepted: 1 } } }, { status: "failed" }],
      checks: [{ status: "passed" }, { status: "passed" }, { status: "failed", observed: AMOUNT }],
    },
    { status: "passed" },
  ]);
  expect(rig.ssm.commands).toHaveLength(2);
  expect(server.requests.filter(({ props }) => props?.includes("libraries=BILL"))).toHaveLength(1);
  const objects = await Promise.all((await rig.objects.list("")).map(({ key }) => rig.objects.read(key)));
  const kept = [...objects.map((bytes) => Buffer.from(bytes)), ...rig.logs, ...textsBelow(rig.ssm.folder)];
  expect(kept.join()).not.toContain(PASSWORD);
});
