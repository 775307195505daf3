import { expect, test } from "vitest";
import { checksOf, expectCases, on } from "../support/databases.ts";
import { assay } from "../support/project.ts";
import { logCheck, rtest } from "../support/xml.ts";
import { call, ENV, errorWith, projectOf, runOn, startSystem, submit } from "./system.ts";

async function expectObserved(script, cases, files) {
  const server = await startSystem(script);
  const { checks } = await runOn(server, rtest("t", { checks: checksOf(cases) }), { files });
  expectCases(checks, cases);
  return server;
}

/** Each is [type, as Mapepire writes it, as observed]. */
function expectValues(values) {
  const sqlOf = (index) => `SELECT V${index} AS OBSERVEDVALUE FROM BILL.T`;
  const queries = values.map(([type, sent], index) => [
    sqlOf(index),
    { columns: { OBSERVEDVALUE: type }, rows: [[sent]] },
  ]);
  const cases = values.map(([, sent, observed = sent], index) => [
    on("ibmi", sqlOf(index), { format: "DB2" }),
    observed,
  ]);
  return expectObserved({ queries: Object.fromEntries(queries) }, cases);
}

test("80000000000000000002 keeps its last digit, although it travels as a JSON number (mapepire-js #96)", () =>
  expectValues([
    ["DECIMAL", "80000000000000000002"],
    ["NUMERIC", "-12345678901234567.89"],
    ["BIGINT", "9223372036854775807"],
    ["DECIMAL", `0.${"1234567890".repeat(6)}100`],
  ]));

test("Db2 for i's values are written as the other databases' are", () =>
  expectValues([
    ["DECIMAL", "0E-8", "0.00000000"],
    ["DECIMAL", "-1.50E-7", "-0.000000150"],
    ["DECFLOAT", "1.2E+21", "1200000000000000000000"],
    ["DOUBLE", "1.0E10", "10000000000"],
    ["CHAR", " A 12   ", " A 12"],
    ["VARCHAR", 'say "12" \\ Zoë 1E-7 '],
    ["TIMESTAMP", "2024-03-31 02:30:00.123456000000", "2024-03-31 02:30:00.123456"],
    ["TIMESTAMP", "2024-03-31-02.30.00.000000", "2024-03-31 02:30:00"],
    ["DATE", "1899-12-31"],
    ["BOOLEAN", true, "true"],
    ["DECIMAL", null],
  ]));

test("a query only reads, and is ended on the server at its time limit", async () => {
  const refused = [
    "SELECT qsys2.QCMDEXC('DLTLIB BILL') FROM T",
    "SELECT * FROM FINAL TABLE (INSERT INTO T VALUES 1)",
    "SELECT NEXT VALUE FOR S FROM T",
    "SELECT * FROM TABLE(QSYS2.IFS_READ('/etc/x'))",
    'SELECT QSYS2/"HTTP_GET"(A) FROM T',
    "SELECT A FROM T FOR UPDATE",
  ];
  const server = await expectObserved({ queries: { "SELECT SLOW FROM T": "never" } }, [
    ...refused.map((sql) => [on("ibmi", sql), errorWith("a check only reads")]),
    [on("ibmi", "DELETE FROM T"), errorWith("must be one SELECT")],
    [on("ibmi", "SELECT 'qcmdexc(' FROM ABSENT"), errorWith("[SQL0204] ABSENT in *LIBL")],
    [on("ibmi", "SELECT SLOW FROM T", { timeout: 4 }), errorWith("no answer within 4 s")],
  ]);
  const [first, slow] = server.system.jobs.values();
  expect([first.properties.access, first.endCode, slow.endCode]).toEqual(["read only", undefined, 50]);
});

test("every page of a result is read, and a lost one is an error", async () => {
  const table = (count) => ({ columns: { N: "INTEGER" }, rows: Array.from({ length: count }, (_, at) => [at + 1]) });
  let how;
  const queries = { "SELECT N FROM T": table(2000) };
  const server = await startSystem({ queries, fault: ({ type }) => type === "sqlmore" && how });
  const args = ["show", "--connection", "ibmi", "--dbrequest", "SELECT N FROM T", "--format", "csv"];
  const show = () => assay(args, { cwd: projectOf(server, []), env: ENV });
  expect((await show()).stdout.trim().split(/\r?\n/)).toEqual(["N", ...table(2000).rows.map(String)]);
  for (how of ["cut", "close"]) {
    expect(await show()).toMatchObject({ code: 3, stderr: expect.stringContaining("the connection was lost") });
  }
});

test.each([submit, (program, options) => call(program, {}, options)])(
  "a process's spooled files are read by name and number, and never another's (%#)",
  async (start) => {
    const long = [...Array(2500).fill("   line"), "   Total   12.50"];
    const server = await startSystem({
      programs: {
        OLD: { spool: [["STALE", ["old"]]] },
        POST: {
          spool: [
            ["INVOICE", long],
            ["QSYSPRT", ["first"]],
            ["QSYSPRT", ["second"]],
          ],
        },
      },
    });
    const spool = (spooledfile, pattern, more) =>
      logCheck(undefined, pattern, { process: "post", spooledfile, ...more });
    const { checks } = await runOn(server, [
      rtest("run", { processes: [start("OLD", {}), start("POST", { id: "post" })] }),
      rtest("read", {
        checks: [
          spool("invoice", "^   Total   12.50$"),
          spool("QSYSPRT", "second", { number: 3 }),
          spool("QSYSPRT", "second", { number: 2 }),
          spool("QSYSPRT", "."),
          spool("QSYSPRT", ".", { number: 1 }),
          spool("STALE", "."),
        ],
      }),
    ]);
    expect(checks).toMatchObject([
      { status: "passed" },
      { status: "passed" },
      { status: "failed" },
      errorWith("Give the number of one: INVOICE (1), QSYSPRT (2), QSYSPRT (3)"),
      errorWith("no spooled file QSYSPRT with the number 1"),
      errorWith("no spooled file STALE"),
    ]);
  },
);

const columns = { ID: "CHAR", AMOUNT: "DECIMAL" };
const members = {
  "BILL/INVOICE(JAN)": {
    columns,
    rows: [["007  ", "12345678901234567.89"], ["B", null], ...Array(1500).fill(["C", "1.00"])],
  },
  "BILL/INVOICE(FEB)": { columns, rows: [] },
  "BILL/INVOICE(MAR)": { columns, rows: [["A1", "-12.34"]], hex: [["C1F1", "01234D"]] },
  "BILL/QCLSRC(POST)": {
    columns: { SRCSEQ: "NUMERIC", SRCDAT: "NUMERIC", SRCDTA: "CHAR" },
    rows: [["1.00", "260131", "  PGM   "]],
  },
  "BILL/FLAT(FLAT)": { columns: { FLAT: "CHAR() FOR BIT DATA" }, rows: [["BAC1BB40"]], hex: [["BAC1BB40"]] },
  "BILL/NOTES(NOTES)": { columns: { NOTE: "VARCHAR" }, rows: [["a"]] },
};

test("a member is read by its own fields, as lines, or as bytes", () => {
  const member = (type, dataset, more) => ({ type, connection: "ibmi", dataset, ...more });
  const count = (dataset) => member("datafile", dataset, { request: "featuresCount()" });
  const value = (dataset, requestparams) => member("datafile", dataset, { request: "attributeValue()", requestparams });
  return expectObserved({ members }, [
    [count("BILL/INVOICE(JAN)"), "1502"],
    [count("bill/invoice"), "1502"],
    [count("BILL/INVOICE(FEB)"), "0"],
    [value("BILL/INVOICE(JAN)", "AMOUNT 1"), "12345678901234567.89"],
    [value("BILL/INVOICE(JAN)", "ID 1"), "007"],
    [value("BILL/INVOICE(JAN)", "AMOUNT 2"), null],
    [count("BILL/INVOICE(DEC)"), errorWith("BILL/INVOICE(DEC): [SQL0204] DEC")],
    [member("logfile", "BILL/QCLSRC(POST)"), "  PGM"],
    [member("logfile", "BILL/FLAT", { encoding: "IBM037" }), "[A]"],
    [member("logfile", "BILL/FLAT"), errorWith("its text has no CCSID")],
    [member("logfile", "BILL/INVOICE(JAN)"), errorWith("it has fields (ID, AMOUNT), and no lines")],
    [member("logfile", 'BILL/X"; DROP'), errorWith("it is not the name of a member")],
    [member("file", "BILL/INVOICE(MAR)", { request: "fileSize()" }), "5"],
    [member("file", "BILL/NOTES", { request: "fileSize()" }), errorWith("its field NOTE is a VARCHAR")],
  ]);
});

test("a member is read by a copybook, which must fit its records", () => {
  const copybook = (digits) =>
    ["01 INVOICE.", "05 CODE PIC XX.", `05 AMOUNT PIC S9(${digits})V99 COMP-3.`]
      .map((line) => `       ${line}\n`)
      .join("");
  const source = { type: "datafile", format: "COBOL", connection: "ibmi", dataset: "BILL/INVOICE(MAR)" };
  const value = (copybook, requestparams) => ({ ...source, copybook, request: "attributeValue()", requestparams });
  const cases = [
    [value("fits.cpy", "CODE 1"), "A1"],
    [value("fits.cpy", "AMOUNT 1"), "-12.34"],
    [value("long.cpy", "CODE 1"), errorWith("record 1")],
  ];
  return expectObserved({ members }, cases, { "fits.cpy": copybook(3), "long.cpy": copybook(5) });
});
