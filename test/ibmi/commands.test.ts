import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { message } from "../stand-ins/mapepire-job-log.ts";
import { parseCommand } from "../stand-ins/mapepire-system.ts";
import { attributesOf, logCheck, rtest } from "../support/xml.ts";
import { call, cl, expectProcesses, POSTED, runOn, startSystem, submit, UNBALANCED } from "./system.ts";

const FAILURE = { expectedstatus: "failure" };
const HANDLED = message("CPF2105", "ESCAPE", 40, "Object WORK in QTEMP type *FILE not found.", "QLIDLOBJ");
const LONG = "Record 17 of member INVOICE was skipped, because its customer is not in the master file at all.";
const SKIPPED = message("BIL0130", "DIAGNOSTIC", 30, LONG, "EDIT01");

const programs = {
  POST: { messages: [POSTED] },
  FAIL: { escape: UNBALANCED },
  MILD: { escape: { ...UNBALANCED, severity: 10 }, endCode: 0 },
  NOISY: { messages: [HANDLED, SKIPPED, SKIPPED, POSTED] },
  NOLOG: { escape: UNBALANCED, noLog: true },
};

describe.each([
  ["that is run", {}],
  ["that is submitted", { submit: true }],
])("a command %s", (_, how) => {
  test("fails by an escape or a severe message, and only the escape is the failure that a test expects", async () => {
    const { processes, code } = await expectProcesses(await startSystem({ programs }), [
      [call("POST", how), "passed"],
      [call("POST", how, FAILURE), "failed", /^expected a failure, but the (command|job) .*ended/],
      [call("FAIL", how), "failed", /on BIL0040 \(escape, severity 40, from POST\): The ledger does not balance\.$/],
      [call("FAIL", { ...how, maxseverity: 99 }), "failed", /BIL0040/],
      [call("FAIL", how, FAILURE), "passed"],
      [call("MILD", how), "failed", /BIL0040 \(escape, severity 10/],
      [call("NOISY", how), "failed", new RegExp(`above severity 20: CPF2105 .* 2 times BIL0130 .*EDIT01\\): ${LONG}$`)],
      [call("NOISY", { ...how, maxseverity: 30 }), "failed", /above severity 30: CPF2105 .*not found\.$/],
      [call("NOISY", { ...how, maxseverity: 40 }), "passed"],
      [call("NOISY", how, FAILURE), "error", /^expected a failure, but .* above severity 20/],
      [call("ABSENT", how, FAILURE), "error", /could not be started: CPF0001 .*Program ABSENT in library/],
      [call("NOLOG", how, FAILURE), "error", /^the job log of \d+\/\w+\/\w+ cannot be read/],
      [call("FAIL", { ...how, libraries: "NOSUCH" }, FAILURE), "error", /failed: CPF2110 Library NOSUCH not found/],
      [call("FAIL", { ...how, iasp: "NOSUCH" }, FAILURE), "error", /SQL0950/],
      [call("POST", how), "passed"],
    ]);
    expect(code).toBe(3);
    expect(processes[2].job).toMatchObject({ code: how.submit ? "end code 20" : "BIL0040" });
  });

  test("has its own messages as its log", async () => {
    const processes = [call("NOISY", { ...how, maxseverity: 40 }, { copylogto: "job.log" })];
    const checks = [logCheck("job.log", "12 invoices were posted"), logCheck("job.log", "CPF2105 +E(scape|SCAPE) +40")];
    const run = await runOn(await startSystem({ programs }), rtest("t", { processes, checks }));
    expect(run.result.status).toBe("passed");
    const [kept, copy] = [path.join(".assay", run.processes[0].log), "job.log"].map((file) =>
      readFileSync(path.join(run.folder, file), "utf8"),
    );
    expect(kept).toBe(copy);
  });

  test("passes messages that are excepted for all, its project or its test, and counts them", async () => {
    const tested = (id, exceptions, program = "NOISY") =>
      rtest(id, { processes: [call(program, how)] }).replace(
        "<processCollection>",
        `<messageExceptionCollection>${exceptions.map((each) => `<messageException${attributesOf(each)}/>`).join("")}</messageExceptionCollection>$&`,
      );
    const other = message("USR0001", "DIAGNOSTIC", 50, "Only this project may say so.");
    const server = await startSystem({
      programs: { ...programs, NOISY: { messages: [other, HANDLED, SKIPPED, SKIPPED] } },
    });
    const fitting = [{ id: "bil0130" }, { id: "BIL01*" }, { id: "BIL0100" }, { id: "BIL0000" }, { type: "diagnostic" }];
    const cases = [
      ...[...fitting, { program: "EDIT*" }, { id: "BIL0130", program: "EDIT01" }].map((each) => [[each], "passed"]),
      ...[{ id: "BIL0131" }, { id: "BIL0200" }, { program: "EDIT" }].map((each) => [[each], "failed"]),
      [[{ id: "BIL0130", type: "escape" }], "failed"],
      [[], "failed"],
    ];
    const { processes } = await runOn(
      server,
      [...cases.map(([each], index) => tested(`t${index}`, each)), tested("escape", [{ id: "BIL0040" }], "FAIL")],
      {
        head: "<project>Billing</project>",
        messageExceptions: {
          global: [{ id: "CPF2105" }],
          projects: { Billing: [{ id: "USR0001" }], Stock: [{ id: "BIL0130" }] },
        },
      },
    );
    expect(processes.map(({ status }) => status)).toEqual([...cases.map(([, status]) => status), "failed"]);
    expect(processes[0].job.messages).toEqual({ failing: [], excepted: 4 });
    expect(processes.at(-2).job.messages).toMatchObject({ failing: [{ id: "BIL0130", count: 2 }], excepted: 2 });
    expect(processes.at(-2).message).toMatch(/BIL0130 .*; 2 excepted$/);
  });
});

test("a submitted job is judged by its end code, and by a printed log only where all of it is understood", async () => {
  const printing = (print) => ({ messages: [HANDLED], print });
  const server = await startSystem({
    programs: {
      ABNORMAL: { endCode: 30 },
      ENDED: { endCode: 50 },
      DRAINED: { endCode: 10 },
      CUT: printing((lines) => lines.slice(0, -12)),
      HEADLESS: printing((lines) => lines.slice(20)),
      GERMAN: printing((lines) => lines.map((line) => line.replace("Escape ", "Abbruch"))),
      EUROPEAN: printing((lines) => lines.map((line) => line.replace("01/31/26  23:59:58.", "31.01.26  23.59.58,"))),
      LONG: { messages: [...Array(900).fill(POSTED), SKIPPED] },
    },
  });
  await expectProcesses(server, [
    [submit("ABNORMAL"), "failed", /ended with end code 30$/],
    [submit("ABNORMAL", FAILURE), "passed"],
    [submit("ENDED", FAILURE), "error", /end code 50: an operator or the system ended it/],
    [submit("DRAINED"), "error", /end code 10/],
    [submit("CUT"), "error", /cannot be read: it has no end code/],
    [submit("HEADLESS"), "error", /cannot be read: its start \(CPF1124\) is missing/],
    [submit("GERMAN"), "error", /line \d+ of QPJOBLOG is not a message as it is printed in English: CPF2105 +Abbruch/],
    [submit("EUROPEAN"), "failed", /CPF2105/],
    [submit("LONG"), "failed", /BIL0130/],
  ]);
});

test("the library list, job description and IASP are the element's, or else the connection's", async () => {
  const server = await startSystem({ programs });
  const own = { libraries: "qgpl, bill", iasp: "iasp1" };
  await expectProcesses(
    server,
    [submit("POST"), call("POST", { ...own, submit: true, jobdescription: "bill/night", jobqueue: "test" })]
      .concat(call("POST"), call("POST", own), call("POST", { libraries: "" }))
      .map((process) => [process, "passed"]),
    { connection: { libraries: ["bill"], jobDescription: "qgpl/usual" } },
  );
  const valuesOf = (wanted) =>
    server
      .commands()
      .map(parseCommand)
      .flatMap(({ name, values }) => (name === wanted ? values : []));
  const always = { CMD: "CALL PGM(BILL/POST)", INQMSGRPY: "*DFT", LOG: "4 00 *SECLVL", LOGCLPGM: "*YES" };
  expect(valuesOf("SBMJOB")).toMatchObject([
    { ...always, INLLIBL: "BILL", JOBD: "QGPL/USUAL", JOBQ: "*JOBD", INLASPGRP: "*JOBD" },
    { ...always, INLLIBL: "QGPL BILL", JOBD: "BILL/NIGHT", JOBQ: "TEST", INLASPGRP: "IASP1" },
  ]);
  expect(valuesOf("CHGLIBL").map(({ LIBL }) => LIBL)).toEqual(["BILL", "QGPL BILL", "*NONE"]);
  const sessions = [...server.system.jobs.values()].flatMap(({ properties }) => properties ?? []);
  expect(sessions.map((each) => each["database name"])).toEqual([undefined, "IASP1", undefined, "IASP1", undefined]);
});

test("variables and parameters reach a command as strings", async () => {
  const server = await startSystem({ programs: { POST: {}, RUNSQL: {}, DSPOBJD: {} } });
  const variables = { text: "O'Neil') JOBQ(X", lib: "BILL" };
  const quoted = "O''Neil'') JOBQ(X";
  const cases = [
    [
      "CALL PGM(${lib}/POST) PARM(${text} 'Mr ${text}' '$${lib}')",
      `CALL PGM(BILL/POST) PARM('${quoted}' 'Mr ${quoted}' '\${lib}')`,
    ],
    [
      "RUNSQL SQL('DELETE FROM T WHERE A = ''${text}''')",
      "RUNSQL SQL('DELETE FROM T WHERE A = ''O''''Neil'''') JOBQ(X''')",
    ],
    ["\n CALL /* it's ${text} */ PGM(POST) +\r\n   PARM('a  +\n   b')\n", "CALL   PGM(POST) PARM('a  b')"],
    ["DSPOBJD OBJ(${lib}/*ALL)\n\tOBJTYPE(*PGM)", "DSPOBJD OBJ(BILL/*ALL) OBJTYPE(*PGM)"],
    ["CALL PGM(POST)", `CALL PGM(POST) PARM('${quoted}' ' 1')`, { parameters: { parm: "${text}", PARM: " 1" } }],
  ];
  const declared = Object.entries(variables).map(([name, value]) => `<variable${attributesOf({ name, value })}/>`);
  await expectProcesses(
    server,
    cases.map(([written, , options]) => [cl(written, { submit: true }, options), "passed"]),
    { head: `<variableCollection>${declared.join("")}</variableCollection>` },
  );
  expect(server.commands().map((command) => parseCommand(command).values.CMD)).toEqual(cases.map(([, sent]) => sent));
});
