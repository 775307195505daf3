import { describe, expect, test } from "vitest";
import { assay } from "../support/project.ts";
import { staysActive } from "../support/zosmf.ts";
import { connectionTo, ENV, projectFor, runOn, selects, startZos, submits, verdicts } from "./zos.ts";

const like = (pattern) => expect.stringMatching(pattern);
const LONG = `//X DD * /* -- it's; ${"long ".repeat(60)}`;
const columns = {
  ID: "BIGINT NOT NULL",
  BALANCE: "DECIMAL(31,4)",
  CODE: "CHAR(4)",
  NOTE: "VARCHAR(400)",
  RATE: "DOUBLE",
  DAY: "DATE",
  SEEN: "TIMESTAMP",
};
const rows = [
  [
    "9007199254740993",
    "-123456789012345678901234567.0001",
    "é?",
    LONG,
    "-3.75",
    "2024-02-29",
    "2024-03-31 02:30:00.12",
  ],
  ["2", "0.0500", "?", "", null, null, null],
  ["3", null, null, null, null, null, null],
];
const db2 = { tables: { "BANK.ACCOUNT": { columns, rows } } };
const value = (expression, rest = "") => `SELECT ${expression} AS observedvalue FROM BANK.ACCOUNT ${rest}`;

describe("Db2 for z/OS", () => {
  test("gives exact numbers, whole values and nulls, and leaves nothing behind", async () => {
    const zos = await startZos({ db2, datasets: { "DSN.LOAD": { recfm: "U", members: {} } } });
    const cwd = projectFor(zos, [], {
      connection: { db2: { subsystem: "DB2A", libraries: ["DSN.LOAD", "DSN.LOAD"], runlib: "DSN.LOAD" } },
    });
    const query = "WITH A AS (SELECT * FROM BANK.ACCOUNT) SELECT * FROM A ORDER BY ID DESC WITH UR";
    const { stdout, stderr } = await assay(["show", "--connection", "zos", "--dbrequest", query, "--format", "jsonl"], {
      cwd,
      env: ENV,
    });
    expect(stderr).toBe("");
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => Object.values(JSON.parse(line))),
    ).toEqual([rows[0], rows[2], rows[1]]);
    expect([...zos.catalog.keys()]).toEqual(["DSN.LOAD"]);
    expect(zos.jobs.map(({ jobname, isPurged }) => [jobname, isPurged])).toEqual(Array(2).fill(["ASSAYQ", true]));
  });

  test("serves values, whatever text the query quotes, and tells of each SQLCODE", async () => {
    const results = (sql) => {
      if (/LOCKED/.test(sql)) return { sqlcode: -911, sqlstate: "40001", message: "DEADLOCK" };
      return /SUBST/.test(sql) ? { columns: { OBSERVEDVALUE: "CHAR(2)" }, rows: [["a\x1a"]] } : undefined;
    };
    const zos = await startZos({ db2: { ...db2, results } });
    const connections = {
      other: connectionTo(zos, { db2: { subsystem: "NONE" } }),
      bare: connectionTo(zos, { db2: undefined }),
    };
    const checks = [
      selects(value("COUNT(*)", `WHERE NOTE = '${LONG.replace("'", "''")}'`), 1, { format: "DB2" }),
      selects(value("SUM(BALANCE)"), "-123456789012345678901234566.9501"),
      selects(value("BALANCE", "WHERE ID = 3"), null),
      selects(value("BALANCE", "WHERE ID = 2"), "5"),
      selects(value("ID", "WHERE ID = 7"), 7),
      selects(value("NOPE"), 1),
      selects(value("LOCKED"), 1),
      selects(value("SUBST"), "a"),
      selects(value("1"), 1, { connection: "other" }),
      selects(value("1"), 1, { connection: "bare" }),
    ];
    expect(verdicts((await runOn(zos, { checks }, { connections })).checks)).toEqual([
      ...Array(3).fill("passed"),
      "failed",
      like(/^error: .*no row/),
      like(/^error: zos: SQLCODE = -206.*job ASSAYQ/),
      like(/^error: zos: SQLCODE = -911, ERROR: DEADLOCK SQLSTATE = 40001/),
      like(/^error: .*a character that IBM1047 lacks/),
      like(/^error: other: DSNE110E/),
      like(/^error: bare: it needs "db2"/),
    ]);
    expect([...zos.catalog.keys()]).toEqual([]);
  });

  test("serves rules, and comparisons with a data set", async () => {
    const zos = await startZos({
      db2,
      datasets: { "A.CSV": { content: "ID,BALANCE\n2,0.05\n3,\n9007199254740992,1" } },
    });
    const accounts = '<source type="database" connection="zos" dbrequest="SELECT ID, BALANCE FROM BANK.ACCOUNT"/>';
    const { checks } = await runOn(zos, {
      checks: [
        `<check>${accounts}<ruleCollection><rule id="r"><test field="BALANCE" comparator="notnull"/></rule></ruleCollection></check>`,
        `<check>${accounts}<compare key="ID"><source type="datafile" format="CSV" connection="zos" dataset="A.CSV"/></compare></check>`,
      ],
    });
    expect(checks).toMatchObject([
      { status: "failed", rules: [{ examined: 3, violations: 1 }] },
      { status: "failed", counts: { equal: 2, changed: 0, missing: 1, extra: 1 } },
    ]);
    expect(submits(zos)).toHaveLength(2);
  });

  test("submits nothing but one SELECT", async () => {
    const zos = await startZos({ db2 });
    const queries = [
      "DELETE FROM BANK.ACCOUNT",
      `${value("1")}; DROP TABLE BANK.ACCOUNT`,
      "SELECT ID FROM FINAL TABLE (INSERT INTO BANK.ACCOUNT (ID) VALUES (9))",
      "SELECT ID FROM OLD /* x */ TABLE (DELETE FROM BANK.ACCOUNT)",
      value("NEXT VALUE FOR S"),
      value("ID", "FOR UPDATE"),
      value("'a\n//X EXEC PGM=Y'"),
    ];
    const { checks } = await runOn(zos, { checks: queries.map((query) => selects(query, 1)) });
    expect(verdicts(checks)).toEqual(queries.map(() => like(/^error: zos: the query /)));
    expect(submits(zos)).toEqual([]);
  });

  test("cancels its job at the source's time limit", async () => {
    const zos = await startZos({ programs: { IKJEFT01: staysActive } });
    const { checks } = await runOn(zos, { checks: [selects(value("1"), 1, { timeout: 2 })] });
    expect(verdicts(checks)).toEqual([like(/^error: .*no answer within 2 s/)]);
    expect(zos.jobs.map(({ status }) => status)).toEqual(["OUTPUT"]);
    expect([...zos.catalog.keys()]).toEqual([]);
  });
});
