import { expect, test, vi } from "vitest";
import { message } from "../stand-ins/mapepire-job-log.ts";
import { siteCertificates } from "../stand-ins/zosmf/certificates.ts";
import { checksOf, freePort, on } from "../support/databases.ts";
import { assay, startAssay } from "../support/project.ts";
import { rtest } from "../support/xml.ts";
import {
  call,
  connectionTo,
  ENV,
  expectProcesses,
  POSTED,
  projectOf,
  runOn,
  startSystem,
  submit,
  UNBALANCED,
} from "./system.ts";

const FAILURE = { expectedstatus: "failure" };
const QUESTION = message("BIL0099", "SENDER", 99, "Is the paper loaded?");
const programs = {
  POST: { messages: [POSTED] },
  FAIL: { escape: UNBALANCED },
  LOOP: { messages: [POSTED], stays: "RUN" },
  ASK: { messages: [QUESTION], stays: "MSGW" },
  HELD: { stays: "HELD" },
  QUEUE: { stays: "QUEUE" },
};

const sent = (server, pattern) => server.commands().filter((command) => pattern.test(command));
const unended = (server) =>
  [...server.system.jobs.values()].filter((job) => (job.stays || job.program) && !job.endCode);

test("a time-out ends the job, and says what it was doing", async () => {
  const asking = "waiting on a message \\[BIL0099 .*Is the paper loaded\\?\\]";
  const cases = [
    ["LOOP", false, "running"],
    ["ASK", false, asking],
    ["LOOP", true, "running"],
    ["ASK", true, asking],
    ["HELD", true, "held on the job queue QGPL/QBATCH"],
    ["QUEUE", true, "waiting on the job queue QGPL/QBATCH, which is held"],
  ];
  await Promise.all(
    cases.map(async ([program, submit, doing]) => {
      const server = await startSystem({ programs });
      const account = new RegExp(`^the process timed out after 8 s: the job \\S+ was ${doing}, and has been ended$`);
      await expectProcesses(server, [[call(program, { submit }, { ...FAILURE, timeout: 8 }), "error", account]]);
      expect(sent(server, /ENDJOB/)).toHaveLength(1);
      expect(unended(server)).toEqual([]);
    }),
  );
});

test.each([false, true])("Ctrl-C ends the job (submitted: %s)", async (submit) => {
  const server = await startSystem({ programs });
  const cwd = projectOf(server, rtest("t", { processes: [call("LOOP", { submit })] }));
  const { child, done } = startAssay(["run", "scenario.xml"], { cwd, env: ENV });
  await vi.waitFor(() => expect(unended(server)).toHaveLength(1), { timeout: 30_000 });
  child.kill("SIGINT");
  expect((await done).code).toBe(130);
  expect(unended(server)).toEqual([]);
});

test.each(["cut", "garble"])("a command whose reply is lost (%s) is an error, and is not sent again", async (how) => {
  const server = await startSystem({ programs, fault: ({ cmd }) => cmd?.includes("FAIL") && how });
  await expectProcesses(server, [
    [call("FAIL", {}, FAILURE), "error", /(lost|not JSON) while the command ran\. It is not sent again/],
    [submit("FAIL", FAILURE), "error", /during SBMJOB\. The command is not submitted again, .* named ASY\w{7}$/],
  ]);
  expect(sent(server, /FAIL/)).toHaveLength(2);
});

test("a submitted job is followed across lost connections", async () => {
  const faults = { SBMJOB: "close", GET_JOB_INFO: "cut", SPOOLED_FILE_DATA: "garble" };
  const fault = ({ cmd, sql = cmd ?? "" }) => {
    const name = Object.keys(faults).find((each) => sql.includes(each));
    const how = faults[name];
    delete faults[name];
    return how;
  };
  const server = await startSystem({ programs, fault });
  await expectProcesses(server, [[submit("FAIL"), "failed", /BIL0040/]]);
  expect([faults, sent(server, /SBMJOB/).length]).toEqual([{}, 1]);
});

test("a password that stops working while a job runs is tried once, and the job is said to run on", async () => {
  const server = await startSystem({
    programs,
    fault({ sql }) {
      if (sql) server.system.script.password = "changed";
      return sql && "cut";
    },
  });
  await expectProcesses(server, [
    [submit("LOOP", FAILURE), "error", /could not be followed .*refused.* could not be ended, so it may still run/],
    [call("POST"), "error", /refused earlier/],
  ]);
  expect(server.logins).toHaveLength(2);
});

test("a refused password is tried once in a run, whatever needs it", async () => {
  const server = await startSystem({ programs });
  const checks = checksOf([
    [on("ibmi", "SELECT 1 AS observedvalue FROM SYSIBM.SYSDUMMY1")],
    [{ type: "logfile", connection: "ibmi", dataset: "BILL/QCLSRC(POST)" }],
  ]);
  const tests = ["a", "b"].map((id) => rtest(id, { processes: [call("FAIL", {}, FAILURE), submit("POST")], checks }));
  const run = await runOn(server, tests, { env: { IBMI_PASSWORD: "n0t the one" } });
  expect(run.processes[0].message).toMatch(/^the login of tester was refused: .*Password \*\*\* is incorrect/);
  const outcomes = [...run.processes, ...run.checks].map(({ status, message }) => [status, /refused/.test(message)]);
  expect(outcomes).toEqual(Array(8).fill(["error", true]));
  expect(server.logins).toHaveLength(1);
});

test("a server is spoken to only when its certificate is trusted, and not connecting is no failure", async () => {
  const [server, misnamed] = [await startSystem({ programs }), await startSystem({ programs, names: ["other.test"] })];
  const connections = {
    plain: connectionTo(server, { tls: undefined }),
    foreign: connectionTo(server, { tls: { ca: siteCertificates().ca } }),
    misnamed: connectionTo(misnamed),
    absent: connectionTo(server, { port: await freePort() }),
    colon: connectionTo(server, { user: "other", password: "env:WITH_COLON" }),
    file: connectionTo(server, { tls: { ca: "site.pem" } }),
    unverified: connectionTo(server, { tls: { verify: false } }),
  };
  const failing = (connection) => call("FAIL", { connection }, FAILURE);
  await expectProcesses(
    server,
    [
      [failing("plain"), "error", /^cannot connect to 127.0.0.1:\d+: .*certificate/],
      [failing("foreign"), "error", /^cannot connect .*certificate/],
      [failing("misnamed"), "error", /does not match certificate/],
      [failing("absent"), "error", /^cannot connect .*ECONNREFUSED/],
      [failing("colon"), "error", /refused: .*403/],
      [failing("file"), "passed"],
      [failing("unverified"), "passed"],
    ],
    { connections, files: { "site.pem": server.ca }, env: { WITH_COLON: "one:two" } },
  );
  expect([server.logins, misnamed.logins]).toEqual([["other", "tester", "tester"], []]);
});

test("assay doctor pings each connection", async () => {
  const queries = { "SELECT 1 AS one FROM SYSIBM.SYSDUMMY1": { columns: { ONE: "INTEGER" }, rows: [[1]] } };
  const server = await startSystem({ queries });
  const cwd = projectOf(server, [], { connections: { untrusted: connectionTo(server, { tls: true }) } });
  const { stdout } = await assay(["doctor", "--local", "--format", "json"], { cwd, env: ENV });
  expect(JSON.parse(stdout).sections[0].findings.slice(-2)).toMatchObject([
    { check: "connection ibmi", status: "ok" },
    { check: "connection untrusted", status: "problem", message: expect.stringContaining("certificate") },
  ]);
});
