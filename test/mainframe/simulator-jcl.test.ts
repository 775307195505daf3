import { describe, expect, test } from "vitest";
import { jobOf, zosmfWith } from "../support/zosmf.ts";

const completions = (job) => job.steps.map(({ completion }) => completion);
const programs = {
  RC: ({ parm }) => Number(parm),
  DIE: () => ({ abend: "S0C4" }),
  SAY: ({ parm }) => ({ output: { OUT: [parm] } }),
};
const copy = (from, to) =>
  `// EXEC PGM=IEBGENER\n//SYSPRINT DD DUMMY\n//SYSIN DD DUMMY\n//SYSUT1 DD ${from}\n//SYSUT2 DD ${to}`;

describe("the simulator's JCL", () => {
  test("bypasses steps by COND, and after an abend", async () => {
    const zos = await zosmfWith({ programs });
    const job = await zos.run(
      jobOf(`
//A EXEC PGM=RC,PARM=4
//B EXEC PGM=RC,PARM=1,COND=(4,LE)
//C EXEC PGM=RC,PARM=2,COND=((4,LT,A),(1,EQ,B))
//D EXEC PGM=RC,PARM=3,COND=ONLY
//E EXEC PGM=DIE
//F EXEC PGM=RC,PARM=5
//G EXEC PGM=RC,PARM=6,COND=((9,LT),EVEN)`),
    );
    expect(completions(job)).toEqual(["CC 0004", "FLUSH", "CC 0002", "FLUSH", "ABEND S0C4", "FLUSH", "CC 0006"]);
    expect(job.retcode).toBe("ABEND S0C4");
  });

  test("joins continuations, replaces symbols, and calls a procedure", async () => {
    const procedures = { GREET: "//GREET PROC TO=ALL\n//IN EXEC PGM=SAY,PARM='HI &TO'\n//OUT DD DUMMY" };
    const zos = await zosmfWith({ programs, procedures });
    const job = await zos.run(
      jobOf(`
// SET HLQ=PAY,TEXT='A B'
//A EXEC PGM=SAY,   a comment
//* and another
//   PARM='&SYSUID &TEXT &GIVEN..X ''&&'' &UNSET'
//OUT DD DSN=&HLQ..OUT,DISP=(,CATLG)
${"//B EXEC PGM=SAY,PARM='".padEnd(71, "x")} 00000100
//             yz'
//OUT DD SYSOUT=*
//C EXEC GREET,TO=YOU
//IN.OUT DD SYSOUT=*`),
      { GIVEN: "G" },
    );
    expect(zos.lines("PAY.OUT")).toEqual(["TESTER A B G.X '&' &UNSET"]);
    expect(zos.spool(job, "OUT")).toEqual([`${"x".repeat(48)}yz`, "HI YOU"]);
    expect(job.steps[2]).toMatchObject({ stepname: "C", procstep: "IN" });
  });

  test("concatenates, passes, extends, catalogs and deletes data sets", async () => {
    const datasets = { "A.LIB": { members: { M: "member" } }, "A.LOG": { content: "old" }, "A.GONE": {} };
    const zos = await zosmfWith({ programs, datasets });
    const job = await zos.run(
      jobOf(`
${copy("DATA,DLM=$$\n//not JCL\n$$\n// DD DSN=A.LIB(M),DISP=SHR", "DSN=&&T,DISP=(NEW,PASS)")}
${copy("DSN=&&T,DISP=(OLD,DELETE)", "DSN=A.LOG,DISP=MOD")}
//R EXEC PGM=IDCAMS
//SYSPRINT DD SYSOUT=*
//OUT DD DSN=A.COPY,DISP=(NEW,CATLG),DCB=(RECFM=VB,LRECL=84)
  REPRO INDATASET(A.LOG) -
        OUTFILE(OUT)
  DELETE A.GONE
//X EXEC PGM=DIE
//KEPT DD DSN=A.KEPT,DISP=(NEW,DELETE,CATLG)
//LOST DD DSN=A.LOST,DISP=(NEW,CATLG,DELETE)`),
    );
    expect(completions(job)).toEqual(["CC 0000", "CC 0000", "CC 0000", "ABEND S0C4"]);
    expect(zos.lines("A.COPY")).toEqual(["old", "//not JCL", "member"]);
    expect([...zos.catalog.keys()]).toEqual(["A.LIB", "A.LOG", "A.COPY", "A.KEPT"]);
  });

  test.each([
    ["//S EXECC PGM=IEFBR14", "IEFC605I"],
    ["//S EXEC PGM=IEFBR14,\n//D DD DUMMY", "IEFC621I"],
    ["//S EXEC PGM=IEFBR14\n//D DD DSN=NO.SUCH,DISP=SHR", "IEF212I"],
    ["//S EXEC PGM=IEFBR14\n//D DD DSN=&UNSET..X,DISP=SHR", "IEFC627I"],
    [`//S EXEC PGM=IEFBR14,COND=(0,NE,NONE)`, "IEF645I"],
    ["// IF RC = 0 THEN", "LACKS THE IF STATEMENT"],
    ["//S EXEC PGM=SORT", "LACKS THE PROGRAM SORT"],
    ["//S EXEC PGM=IEFBR14\n//D DD DSN=A.GDG(+1)", "LACKS GENERATION DATA GROUPS"],
    ["//S EXEC PGM=IEFBR14\n//D DD PATH='/tmp/x'", "LACKS THE KEYWORD PATH OF DD"],
    ["//S EXEC PGM=IDCAMS\n//SYSPRINT DD DUMMY\n LISTCAT", "LACKS THE IDCAMS COMMAND LISTCAT"],
  ])("ends %j as a JCL ERROR that says %s", async (cards, message) => {
    const zos = await zosmfWith();
    const job = await zos.run(jobOf(cards));
    expect([job.retcode, zos.spool(job, "JESYSMSG").join()]).toEqual(["JCL ERROR", expect.stringContaining(message)]);
  });
});

describe("the simulator's Db2", () => {
  const columns = { ID: "SMALLINT NOT NULL", CODE: "CHAR(2) NOT NULL", NAME: "VARCHAR(3)", DUE: "DECIMAL(5,2)" };
  const rows = [
    [-2, "A", "B;", "-1.5"],
    [1, "CD", null, "0.05"],
  ];
  async function query(command, sql) {
    const zos = await zosmfWith({ db2: { tables: { "PAY.BILL": { columns, rows } } } });
    const job = await zos.run(
      jobOf(`
//Q EXEC PGM=IKJEFT01
//SYSTSPRT DD SYSOUT=*
//SYSPRINT DD SYSOUT=*
//SYSPUNCH DD SYSOUT=*
//SYSREC00 DD DSN=PAY.ROWS,DISP=(NEW,CATLG)
//SYSTSIN DD *
 DSN SYSTEM(DB2A)
 RUN PROGRAM${command}
//SYSIN DD *
${sql}`),
    );
    const squeezed = (ddname) => zos.spool(job, ddname).join(" ").replace(/ +/g, " ");
    return { retcode: job.retcode, squeezed, hex: zos.records("PAY.ROWS").map((record) => record.toString("hex")) };
  }

  test("unloads rows in Db2's internal formats, with their LOAD statement", async () => {
    const { hex, squeezed } = await query("(DSNTIAUL) PARMS('SQL')", "SELECT * FROM PAY.BILL ORDER BY ID WITH UR;");
    expect(hex).toEqual(["fffec1400002c25e000000150d00", "0001c3c400000000006f00005c00"]);
    expect(squeezed("SYSPUNCH")).toContain(
      "CODE POSITION( 3 ) CHAR( 2) , NAME POSITION( 5 ) VARCHAR NULLIF( 10)='?', DUE POSITION( 11: 13) DECIMAL NULLIF( 14)='?' )",
    );
  });

  test("prints a report, and an SQLCODE with return code 8", async () => {
    const sql =
      "SELECT SUM(DUE) AS TOTAL FROM PAY.BILL -- both; rows\nWHERE NAME = 'B;' OR ID = 1;\nSELECT 1 FROM NONE;";
    const { retcode, squeezed } = await query("(DSNTEP2)", sql);
    expect(squeezed("SYSPRINT")).toMatch(/\| TOTAL \|.* 1_\| -1\.45 \|.*RETRIEVAL OF 1 ROW.*SQLCODE = -204/);
    expect(retcode).toBe("CC 0008");
  });
});
