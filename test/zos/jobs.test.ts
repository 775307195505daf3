import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { encoderOf } from "../../lib/zos/records.ts";
import { assay, startAssay } from "../support/project.ts";
import { logCheck } from "../support/xml.ts";
import { jobOf, staysActive } from "../support/zosmf.ts";
import { ENV, hasLine, job, lineCount, projectFor, runOn, startZos, submits, verdicts } from "./zos.ts";

const programs = {
  RC: ({ parm }) => Number(parm),
  DIE: ({ parm }) => ({ abend: parm }),
  SAY: (step) => step.print("OUT", [` ${step.parm}`]),
  PRINT: (step) => step.print("OUT", ["1TITLE", "0TOTAL 5"], { recfm: "FBA", lrecl: 133 }),
  LOOP: staysActive,
};
const codes = (...all) => jobOf(all.map((code, at) => `//S${at + 1} EXEC PGM=RC,PARM='${code}'`).join("\n"));
const dies = (abend) => jobOf(`//S1 EXEC PGM=DIE,PARM='${abend}'\n//S2 EXEC PGM=IEFBR14`);
const saying = (words) => jobOf(`//S1 EXEC PGM=SAY,PARM='${words}'\n//OUT DD SYSOUT=*`);
const like = (pattern) => expect.stringMatching(pattern);

/** Each case is a job and its verdict. */
async function expectVerdicts(zos, cases, options) {
  const run = await runOn(zos, { processes: cases.map(([process]) => job(process)) }, options);
  expect(verdicts(run.processes)).toEqual(cases.map(([, verdict]) => (verdict.test ? like(verdict) : verdict)));
  return run;
}

describe("a job's verdict", () => {
  test("follows maxcc, the codes of its steps and the abend that is expected", async () => {
    const step = (attributes) => `<step ${attributes}/>`;
    const { processes } = await expectVerdicts(await startZos({ programs }), [
      [{ text: codes(0, 4), maxcc: 4 }, "passed"],
      [{ text: codes(0, 4) }, /^failed: job TESTJOB\(JOB\d+\) ended with CC 0004: step S2 has CC 0004, above maxcc 0/],
      [{ text: codes(8), expectedstatus: "failure" }, "passed"],
      [{ text: codes(0), expectedstatus: "failure" }, /^failed: expected a failure/],
      [{ text: codes(8, 0), children: step('name="s1" cc="8"') }, "passed"],
      [{ text: codes(8, 4), children: step('name="S1" maxcc="8"') }, /^failed: .*step S2 has CC 0004/],
      [{ text: codes(0), children: step('name="S1" cc="4"') }, /^failed: .*CC 0000, and not 4/],
      [{ text: codes(4), maxcc: 4, children: step('name="S1" maxcc="0"') }, /^failed: .*above maxcc 0/],
      [{ text: codes(0), children: step('name="S9" cc="0"') }, /^error: .*no step S9. Its steps: S1/],
      [{ text: dies("S0C7") }, /^failed: .*ABEND S0C7 in step S1/],
      [{ text: dies("S0C7"), abend: "s0c7", children: step('name="S2" flushed="true"') }, "passed"],
      [{ text: dies("S0C7"), abend: "S0C7", children: step('name="S2" cc="0"') }, /^failed: .*S2 did not run/],
      [{ text: dies("U0100"), abend: "U100" }, "passed"],
      [{ text: dies("S0C4"), abend: "S0C7" }, /^failed: .*and not with ABEND S0C7/],
      [{ text: codes(0), abend: "S0C7" }, /^failed: .*CC 0000, and not with ABEND S0C7/],
      [{ text: codes(0), abend: "S0C7", expectedstatus: "failure" }, /^error: /],
      [{ text: dies("S0C7"), expectedstatus: "failure" }, "passed"],
      [{ text: dies("S222"), expectedstatus: "failure" }, /^error: .*it was cancelled/],
    ]);
    expect(processes[0].job).toEqual({
      name: "TESTJOB",
      id: like(/^JOB\d{5}$/),
      code: "CC 0004",
      steps: [
        { name: "S1", program: "RC", code: "CC 0000" },
        { name: "S2", program: "RC", code: "CC 0004" },
      ],
    });
  });

  test("zowe-cli 952: JCL ERROR and its like are no success, and not the failure that a test expects", async () => {
    const retcodes = { A: "SEC ERROR", B: "CANCELED", C: "SYS FAIL", D: "CONV ABEND", E: "CC 00", F: "FINE" };
    const broken = jobOf("//S1 EXEC PGM=IEFBR14\n//IN DD DISP=SHR,DSN=NO.SUCH");
    const { code } = await expectVerdicts(await startZos({ retcodes }), [
      [{ text: broken, maxcc: 4095 }, /^failed: .*JCL ERROR: IEF.*NOT FOUND/],
      [{ text: broken, expectedstatus: "failure" }, /^error: .*JCL ERROR/],
      ...Object.entries(retcodes).flatMap(([name, retcode]) =>
        ["success", "failure"].map((expectedstatus) => [
          { text: jobOf("//S1 EXEC PGM=IEFBR14", name), expectedstatus },
          new RegExp(`^error: .*ended with ${retcode}`),
        ]),
      ),
    ]);
    expect(code).toBe(3);
  });

  test("is no pass where the code is null, or hides an earlier step's", async () => {
    const zos = await startZos({ programs });
    const ending = (id, retcode) =>
      zos.inject({ path: new RegExp(`/${id}/JOB\\d+$`), times: 99, rewrite: (found) => ({ ...found, retcode }) });
    ending("NONE", null);
    ending("LASTRC", "CC 0000");
    await expectVerdicts(zos, [
      [{ text: codes(0).replace("TESTJOB", "NONE") }, /^error: .*no return code/],
      [{ text: codes(8, 0).replace("TESTJOB", "LASTRC") }, /^failed: .*step S1 has CC 0008/],
      [{ text: dies("S0C7").replace("TESTJOB", "LASTRC") }, /^failed: .*after ABEND S0C7 in step S1/],
    ]);
  });
});

describe("JCL", () => {
  test("comes from a file as people save it, from a member or inline, with symbols", async () => {
    const jcl = saying("&WORD [é]");
    const cards = jcl.trimEnd().split("\n");
    const files = {
      "crlf.jcl": `\ufeff${cards.map((card) => card.padEnd(90)).join("\r\n")}\r\n\x1a`,
      "cr.jcl": Buffer.from(cards.join("\r"), "latin1"),
      "utf16.jcl": Buffer.from(`\ufeff${jcl}`, "utf16le"),
      "binary.jcl": encoderOf("IBM037")(cards.map((card) => card.padEnd(80)).join("")),
    };
    const zos = await startZos({ programs, codePage: 37, datasets: { "A#.JCL": { members: { RUN$: jcl } } } });
    const origins = [
      ...Object.keys(files).map((file) => ({ jcl: file })),
      { member: "a#.jcl(run$)" },
      { text: `\n${cards.map((card) => `    ${card}`).join("\n")}\n  ` },
    ];
    const tests = origins.map((origin) => ({
      processes: [job({ id: "p", parameters: { word: "A.B(C)" }, ...origin })],
      checks: [hasLine({ process: "p", dd: "out" }, "A.B(C) [é]")],
    }));
    const { processes, checks } = await runOn(zos, tests, { files, connection: { encoding: "IBM037" } });
    expect(verdicts([...processes, ...checks])).toEqual(Array(12).fill("passed"));
    expect(zos.requests.filter(({ rawPath }) => rawPath.includes("#"))).toEqual([]);
  });

  test("that cannot be sent as it is never reaches z/OS", async () => {
    const zos = await startZos({ datasets: { "A.JCL": { members: { TWO: codes(0) + codes(8) } } } });
    const files = { "long.jcl": jobOf(`//* ${"x".repeat(77)}`), "none.jcl": "", "odd.jcl": saying("€") };
    const cases = [
      [{ jcl: "long.jcl" }, /^error: long.jcl cannot be submitted: line 2 has 81 characters/],
      [{ jcl: "none.jcl" }, /^error: .*no JOB statement/],
      [{ jcl: "odd.jcl" }, /^error: .*line 2 has the character "€"/],
      [{ jcl: "absent.jcl", expectedstatus: "failure" }, "error: absent.jcl does not exist"],
      [{ member: "A.JCL(TWO)" }, /^error: .*line 3 starts a second job/],
      [{ member: "A.JCL(TOO)" }, /^error: the member TOO does not exist in A.JCL/],
    ];
    await expectVerdicts(zos, cases, { files });
    expect(submits(zos)).toEqual([]);
  });

  test("a faulty job or spool source makes the scenario invalid", async () => {
    const values = ["a\r\nX-Other: 1", "A',DISP=OLD", "A B", "&SYSUID", "é", "A)", "x".repeat(256)];
    const processes = [
      ...values.map((value) => job({ text: codes(0), parameters: { P: value } })),
      job({ text: codes(0), parameters: { TOOLONGNAME: "1" } }),
      job({ text: codes(0), member: "A.B(C)" }),
      job({ member: "A/../B", maxcc: "four", abend: "0C7", children: '<step name="S1"/>' }),
    ];
    const zos = await startZos();
    const validate = async (tests) => {
      const { code, stdout, stderr } = await assay(["validate", "scenario.xml"], { cwd: projectFor(zos, tests) });
      expect(code).toBe(2);
      return stdout + stderr;
    };
    const output = await validate({ processes });
    expect(output.match(/cannot be a JCL symbol/g)).toHaveLength(8);
    for (const words of ["exactly one of jcl", "valid member", "valid maxcc", "valid abend", "<step> needs"]) {
      expect(output).toContain(words);
    }
    const checks = [hasLine({ process: "pots", dd: "X" }, "x"), hasLine({ process: "post" }, "x")];
    const ofSources = await validate({ processes: [job({ id: "post", text: codes(0) })], checks });
    expect(ofSources).toMatch(/has the id "pots".*needs "dd"/s);
  });
});

describe("a job that does not end", () => {
  test("ibm_zos_core 1271: a held job is reported as waiting, and is cancelled at the time limit", async () => {
    const zos = await startZos({ programs });
    const held = codes(0).replace("CLASS=A", "TYPRUN=HOLD,CLASS=A");
    const { processes, checks } = await runOn(zos, {
      processes: [
        job({ text: held, timeout: 3, expectedstatus: "failure" }),
        job({ id: "loop", text: jobOf("//S1 EXEC PGM=LOOP"), timeout: 3 }),
      ],
      checks: [hasLine({ process: "loop", dd: "JESMSGLG" }, "x")],
    });
    expect(verdicts([...processes, ...checks])).toEqual([
      like(/^error: the process timed out after 3 s: .* was waiting to run.*\(Job is held\), and was cancelled/),
      like(/^error: the process timed out after 3 s: .* was running, and was cancelled/),
      like(/^error: .*did not end/),
    ]);
    expect(zos.jobs.map(({ status }) => status)).toEqual(["OUTPUT", "OUTPUT"]);
  });

  test.skipIf(process.platform === "win32")("shows as waiting in the progress, and Ctrl-C cancels it", async () => {
    const zos = await startZos();
    const text = jobOf("//S1 EXEC PGM=IEFBR14").replace("CLASS=A", "TYPRUN=HOLD,CLASS=A");
    const cwd = projectFor(zos, { processes: [job({ text })] });
    const { child, output, done } = startAssay(["run", "scenario.xml"], { cwd, env: ENV });
    await vi.waitFor(() => expect(output.stderr).toMatch(/job TESTJOB\(JOB\d+\) is waiting/), { timeout: 40_000 });
    child.kill("SIGINT");
    expect((await done).code).toBe(130);
    expect(zos.jobs[0].retcode).toBe("CANCELED");
  });
});

describe("the spool", () => {
  test("is the log, and each DD of each step is a source, in later tests too", async () => {
    const procedures = {
      TWICE: `//TWICE PROC\n${["A", "B"].map((name) => `//${name} EXEC PGM=SAY,PARM='${name}'\n//OUT DD SYSOUT=*`).join("\n")}`,
    };
    const zos = await startZos({ programs, procedures });
    const text = `${saying("first")}//S2 EXEC TWICE\n//S3 EXEC PGM=PRINT\n//OUT DD SYSOUT=*\n`;
    const of = (more) => ({ process: "p", dd: "OUT", ...more });
    const { checks } = await runOn(zos, [
      { processes: [job({ id: "p", text, copylogto: "job.log" })], checks: [logCheck("job.log", "^TOTAL 5$")] },
      {
        checks: [
          hasLine(of({ step: "S1" }), "first"),
          hasLine(of({ step: "s2.b" }), "B"),
          hasLine(of({ step: "S2", occurrence: 1 }), "A"),
          hasLine(of({ step: "S3" }), "TOTAL 5"),
          hasLine(of({ step: "S3", carriagecontrol: "keep" }), "0TOTAL 5"),
          lineCount(of({ step: "S3" }), 2),
          hasLine(of({ step: "S1" }), "B"),
          hasLine(of({ step: "S2" }), "A"),
          hasLine(of({ dd: "NONE" }), "A"),
        ],
      },
    ]);
    expect(verdicts(checks)).toEqual([
      ...Array(7).fill("passed"),
      like(/^failed/),
      like(/^error: .*2 spool files fit: OUT of S2.A, OUT of S2.B/),
      like(/^error: .*no such spool file. It has: JESMSGLG/),
    ]);
  });

  test("keeps its carriage control for a report comparison", async () => {
    const compared = (baseline) =>
      `<check><source type="logfile" process="p" dd="OUT"/><compareReport baseline="${baseline}" carriagecontrol="asa"/></check>`;
    const text = jobOf("//S1 EXEC PGM=PRINT\n//OUT DD SYSOUT=*");
    const { checks } = await runOn(
      await startZos({ programs }),
      { processes: [job({ id: "p", text })], checks: [compared("same"), compared("other")] },
      { files: { same: "1TITLE\n0TOTAL 5\n", other: "1TITLE\n0TOTAL 6\n" } },
    );
    expect(checks.map(({ status }) => status)).toEqual(["passed", "failed"]);
  });

  test("the terminal names the job, its code and its steps, and points to the log", async () => {
    const cwd = projectFor(await startZos({ programs }), { processes: [job({ text: codes(0, 8) })] });
    const { code, stdout } = await assay(["run", "scenario.xml"], { cwd, env: ENV });
    expect(code).toBe(1);
    expect(stdout).toMatch(/job TESTJOB\(JOB\d+\) {2}CC 0008 {2}\(S1 CC 0000, S2 CC 0008\)/);
    expect(readFileSync(path.resolve(cwd, /log: (.*)/.exec(stdout)[1]), "utf8")).toContain("JESYSMSG");
  });
});
