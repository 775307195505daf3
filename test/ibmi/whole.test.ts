import { expect, test } from "vitest";
import { rtest } from "../support/xml.ts";
import { runOn, startSystem, submit } from "./system.ts";

test("rules and comparisons catch a cent in a member, a query and a spooled file", async () => {
  const columns = { ID: "CHAR", AMOUNT: "DECIMAL" };
  const table = (amount) => ({
    columns,
    rows: [
      ["007", amount],
      ["8", "1.00"],
    ],
  });
  const server = await startSystem({
    programs: { POST: { spool: [["INVOICE", ["Invoice 1", "Total 12.50"]]] } },
    members: { "BILL/INVOICE(JAN)": table("12345678901234567.89"), "BILL/INVOICE(FEB)": { columns, rows: [] } },
    queries: { "SELECT * FROM OLD": table("12345678901234567.88") },
  });
  const member = (name) => `<source type="datafile" connection="ibmi" dataset="BILL/INVOICE(${name})"/>`;
  const rule = (more) =>
    `<ruleCollection><rule id="small" ${more}><test field="AMOUNT" comparator="lt" expectedvalue="12345678901234567.89"/></rule></ruleCollection>`;
  const report = (baseline) =>
    `<source type="logfile" process="post" spooledfile="INVOICE"/><compareReport baseline="${baseline}"/>`;
  const checks = [
    member("JAN") + rule(""),
    member("FEB") + rule('allowempty="true"'),
    `${member("JAN")}<compare key="ID"><source type="database" connection="ibmi" dbrequest="SELECT * FROM OLD"/></compare>`,
    report("same.txt"),
    report("other.txt"),
  ].map((body) => `<check>${body}</check>`);
  const files = { "same.txt": "Invoice 1\nTotal 12.50\n", "other.txt": "Invoice 1\nTotal 12.51\n" };
  const run = await runOn(server, rtest("t", { processes: [submit("POST", { id: "post" })], checks }), { files });
  expect(run.checks).toMatchObject([
    { status: "failed", rules: [{ examined: 2, violations: 1 }] },
    { status: "passed" },
    { status: "failed", counts: { equal: 1, changed: 1 } },
    { status: "passed" },
    { status: "failed" },
  ]);
});
