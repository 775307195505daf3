import { expect, test } from "vitest";
import { assay } from "../support/project.ts";
import { logCheck, rtest } from "../support/xml.ts";
import { call, cl, projectOf } from "./system.ts";

const UNREACHED = { port: 9 };

async function validate(tests, options) {
  const { code, stdout, stderr } = await assay(["validate", "scenario.xml"], {
    cwd: projectOf(UNREACHED, tests, options),
  });
  expect(code).toBe(2);
  return stdout + stderr;
}

test("a command, a name or an exception that is not valid is refused with its place", async () => {
  const cases = [
    [cl(""), "The command is empty"],
    [cl("CALL PGM(A)) JOBQ(X"), "brackets that do not pair up"],
    [cl("CALL A PARM('x)"), "a ' that is never closed"],
    [cl("CALL A /* note"), "a /* that is never closed"],
    [cl("CALL A PARM(${lines})"), "control character in a string"],
    [cl(`CALL A PARM('${"x".repeat(20_000)}')`), "longer than 20000 characters"],
    [cl("CALL PGM(${odd}/POST)"), '${odd} is part of a name in the command, and its value "A) B(" cannot be'],
    [cl("${odd}"), "is part of a name"],
    [call("A", {}, { parameters: { "X(1) Y": "" } }), '"X(1) Y" is not a valid name'],
    [call("A", { maxseverity: 100 }), '"100" is not a valid maxseverity'],
    [call("A", { libraries: "BILL QGPL" }), '"BILL QGPL" is not a valid library'],
    [call("A", { iasp: "A;access=all" }), "is not a valid iasp"],
    [call("A", { submit: true, jobdescription: "${odd}" }), "is not a valid jobdescription"],
    [call("A", { jobqueue: "QBATCH" }), '"jobqueue" is for a submitted job'],
  ];
  const exceptions = '<messageException/><messageException id="*"/><messageException type="warning"/>';
  const variables = '<variable name="odd" value="A) B("/><variable name="lines" value="a&#10;b"/>';
  const output = await validate(
    rtest("t", {
      processes: cases.map(([process]) => process),
      checks: [logCheck(undefined, ".", { process: "p", spooledfile: "A", number: "last" })],
    }).replace("</rtest>", `<messageExceptionCollection>${exceptions}</messageExceptionCollection>$&`),
    { head: `<variableCollection>${variables}</variableCollection>` },
  );
  const more = [
    "would except every message",
    '"*" is not a valid id',
    '"warning" is not a valid type',
    '"number" is not',
  ];
  for (const expected of [...cases.map(([, text]) => text), ...more]) expect.soft(output).toContain(expected);
  expect(output.match(/scenario\.xml:\d+:\d+/g)).toHaveLength(cases.length + more.length);
});

test("a configuration that is not valid is refused by its keys", async () => {
  const output = await validate(rtest("t", { processes: [call("A")] }), {
    connection: { libraries: ["A;access=all"], jobDescription: "A B" },
    connections: { clear: { type: "ibmi", server: "127.0.0.1", user: "a", password: "env:A", tls: false } },
    messageExceptions: { global: [{}], projects: { Billing: [{ id: "CPF" }] } },
  });
  for (const key of ["ibmi.libraries.0", "ibmi.jobDescription", "clear.tls", "global.0", "projects.Billing.0.id"]) {
    expect.soft(output).toContain(`${key}: `);
  }
});
