import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { install, jobOf, startZosmf } from "../support/zosmf.ts";

const program = (name, text) => `IDENTIFICATION DIVISION.\nPROGRAM-ID. ${name}.${text}`.replace(/^/gm, " ".repeat(7));

const DOUBLE = program(
  "DOUBLE",
  `
ENVIRONMENT DIVISION.
INPUT-OUTPUT SECTION.
FILE-CONTROL.
    SELECT OLD-FILE ASSIGN TO UT-S-OLD.
    SELECT NEW-FILE ASSIGN TO RESULT.
DATA DIVISION.
FILE SECTION.
FD OLD-FILE.
01 OLD-RECORD PIC X(18).
FD NEW-FILE RECORD VARYING FROM 1 TO 30 DEPENDING ON NEW-SIZE.
01 NEW-RECORD PIC X(30).
WORKING-STORAGE SECTION.
01 NEW-SIZE PIC 99 VALUE 18.
COPY MIXED.
PROCEDURE DIVISION.
    OPEN INPUT OLD-FILE OUTPUT NEW-FILE
    READ OLD-FILE INTO MIXED
    IF LETTERS(3:1) = HIGH-VALUE DISPLAY LETTERS(1:2) 'H]'.
    MULTIPLY 2 BY ZONED PACKED HALF NATIVE-HALF SHORT-FLOAT
    WRITE NEW-RECORD FROM MIXED
    CLOSE OLD-FILE NEW-FILE
    GOBACK.`,
);
const MIXED = `
       01 MIXED.
          05 LETTERS     PIC X(4).
          05 ZONED       PIC S999.
          05 PACKED      PIC S9(5) COMP-3.
          05 HALF        PIC S9(4) COMP.
          05 NATIVE-HALF PIC S9(4) COMP-5.
          05 SHORT-FLOAT COMP-1.`;
const ENDS = program(
  "ENDS",
  `
DATA DIVISION.
WORKING-STORAGE SECTION.
01 CARD PIC X(80).
01 USER-CODE PIC S9(9) COMP VALUE 1234.
01 CLEAN-UP PIC S9(9) COMP VALUE 0.
01 NOWHERE PIC X(8) VALUE 'NOWHERE'.
LINKAGE SECTION.
01 PARM.
   05 PARM-SIZE PIC S9(4) COMP.
   05 PARM-TEXT PIC X(100).
PROCEDURE DIVISION USING PARM.
    EVALUATE PARM-TEXT(1:PARM-SIZE)
      WHEN 'CALL' ACCEPT CARD CALL 'CALLED' USING CARD
      WHEN 'STOP' MOVE 3000 TO RETURN-CODE STOP RUN
      WHEN 'QUIT' CALL 'CEE3ABD' USING USER-CODE CLEAN-UP
      WHEN 'MISS' CALL NOWHERE
      WHEN 'LOOP' PERFORM UNTIL CLEAN-UP = 1 CONTINUE
                  END-PERFORM
    END-EVALUATE
    GOBACK.`,
);
const CALLED = program(
  "CALLED",
  `
DATA DIVISION.
LINKAGE SECTION.
01 CARD PIC 99.
PROCEDURE DIVISION USING CARD.
    MOVE CARD TO RETURN-CODE
    GOBACK.`,
);

let zos;
beforeAll(async () => {
  const layout = "text 7, packed 3, binary 2, native 2, float 4";
  zos = await startZosmf({ layouts: { "T.OLD": layout, RESULT: layout } });
  await install(zos, "T.LOAD", { DOUBLE, ENDS, CALLED }, { MIXED });
});
afterAll(() => zos.close());

const run = (exec, dds = "") =>
  zos.run(jobOf(`//GO EXEC PGM=${exec}\n//STEPLIB DD DSN=T.LOAD,DISP=SHR\n//SYSOUT DD SYSOUT=*\n${dds}`));

function double(fields, dsname = "T.OLD") {
  const record = Buffer.from(fields.replaceAll(" ", ""), "hex");
  zos.define(dsname, { lrecl: record.length, content: [record] });
  zos.catalog.delete("T.NEW");
  return run("DOUBLE", `//OLD DD DSN=${dsname},DISP=SHR\n//RESULT DD DSN=T.NEW,DISP=(NEW,CATLG,DELETE)`);
}

describe("COBOL on the simulator", () => {
  test("reads and writes each kind of field as z/OS holds it", async () => {
    const job = await double("ad81ffbd f1f2d3 04040d 0140 fffe c13c0000");
    expect([job.retcode, zos.spool(job, "SYSOUT")]).toEqual(["CC 0000", [" [aH]"]]);
    expect(zos.catalog.get("T.NEW")).toMatchObject({ recfm: "VB", lrecl: 34 });
    expect(zos.records("T.NEW")).toEqual([Buffer.from("ad81ffbdf2f4d608080d0280fffcc1780000", "hex")]);
  });

  test("abends on blanks in a packed field and on another LRECL, and will not guess a layout", async () => {
    expect((await double("c1c1c1c1 f1f2d3 404040 0000 0000 00000000")).retcode).toBe("ABEND S0C7");
    expect(zos.catalog.has("T.NEW")).toBe(false);
    expect(zos.spool(await double("c1c1"), "JESYSMSG").join()).toMatch(/IGZ0201W.*OLD.*U4038/);
    expect(zos.spool(await double("c1005c", "T.OTHER"), "JESYSMSG").join()).toContain("LACKS A LAYOUT FOR OLD");
    expect(zos.spool(await run("DOUBLE"), "JESYSMSG").join()).toMatch(/IGZ0035S.*U4038/);
  });

  test.each([
    ["ENDS,PARM=CALL", "CC 0012"],
    ["ENDS,PARM=STOP", "CC 3000"],
    ["ENDS,PARM=QUIT", "ABENDU1234"],
    ["ENDS,PARM=MISS", "ABENDU4038"],
    ["CALLED2", "ABEND S806"],
  ])("ends PGM=%s with %s", async (exec, retcode) => {
    expect((await run(exec, "//SYSIN DD *\n12")).retcode).toBe(retcode);
  });

  test("ends a program in a loop when the simulator stops", async () => {
    const other = await startZosmf();
    other.catalog.set("T.LOAD", zos.catalog.get("T.LOAD"));
    const ended = other.run(
      jobOf(
        "//A EXEC PGM=ENDS,PARM=STOP\n//STEPLIB DD DSN=T.LOAD,DISP=SHR\n//B EXEC PGM=ENDS,PARM=LOOP\n//STEPLIB DD DSN=T.LOAD,DISP=SHR",
      ),
    );
    await expect.poll(() => other.jobs[0].steps.length, { timeout: 60_000 }).toBe(2);
    await other.close();
    expect((await ended).retcode).toBe("ABEND S222");
  });

  test("links nothing after a compile error, and refuses embedded SQL", async () => {
    const build = (statement) =>
      install(zos, "T.LOAD", { BAD: program("BAD", `\nPROCEDURE DIVISION.\n    ${statement}.`) });
    await expect(build("MOVE 1 TO NOTHING-HERE")).rejects.toThrow(
      /CC 0012.*LKED BAD - STEP WAS NOT EXECUTED.*NOTHING-HERE/s,
    );
    await expect(build("EXEC SQL COMMIT END-EXEC")).rejects.toThrow("LACKS EXEC SQL IN COBOL");
  });
});
