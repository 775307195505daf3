import { describe, expect, test } from "vitest";
import { assay, writeFiles } from "../support/project.ts";
import { rtest, scenario } from "../support/xml.ts";
import { jobOf } from "../support/zosmf.ts";
import {
  connectionTo,
  ENV,
  hasLine,
  job,
  lineCount,
  onZos,
  PASSWORD,
  projectFor,
  runOn,
  SUBMIT,
  selects,
  startZos,
  submits,
  verdicts,
} from "./zos.ts";

const text = jobOf("//S1 EXEC PGM=IEFBR14");
const like = (pattern) => expect.stringMatching(pattern);
const lines = Array.from({ length: 3000 }, (_, at) => `line ${at}`);
const datasets = { "A.BIG": { content: lines }, "A.CUT": { content: lines } };

describe("a submit", () => {
  test("is never sent twice: the job is found by its correlator, or its fate is unknown", async () => {
    const zos = await startZos();
    for (const fault of [{ loseReply: true }, { loseReply: true, status: 503 }, { cut: true }, { status: 503 }]) {
      zos.inject({ ...SUBMIT, ...fault });
    }
    // A server that ignores the filter lists the other jobs.
    zos.inject({
      method: "GET",
      path: SUBMIT.path,
      after: 3,
      rewrite: () =>
        zos.jobs.map(({ jobname, jobid, correlator }) => ({ jobname, jobid, "job-correlator": correlator })),
    });
    const { processes } = await runOn(zos, { processes: Array(4).fill(job({ text })) });
    expect(verdicts(processes)).toEqual([
      ...Array(3).fill("passed"),
      like(/^error: it is not known whether the job was submitted.*503.*correlator ASSAY/),
    ]);
    expect(submits(zos)).toHaveLength(4);
    expect(processes.slice(0, 3).map((process) => process.job.id)).toEqual(zos.jobs.map(({ jobid }) => jobid));
  });
});

describe("harmless requests", () => {
  test("outlast 503s, dropped connections and cut bodies, and never give part of a result", async () => {
    const zos = await startZos({ datasets });
    zos.inject({ method: "GET", path: /JOB\d+$/, status: 503, times: 7 });
    zos.inject({ path: /files$/, drop: true });
    zos.inject({ path: /records$/, cut: true, times: 2 });
    zos.inject({ path: /ds$/, cut: true });
    zos.inject({ path: /A\.BIG$/, cut: 84 * 1000, times: 2 });
    zos.inject({ path: /A\.CUT$/, cut: 84 * 1000, times: 99 });
    const { processes, checks } = await runOn(zos, {
      processes: [job({ text })],
      checks: [lineCount(onZos("A.BIG"), 3000), lineCount(onZos("A.CUT"), 1000)],
    });
    expect(verdicts([...processes, ...checks])).toEqual([
      "passed",
      "passed",
      like(/^error: A.CUT: the answer was cut after \d+ bytes \(tried 6 times\)/),
    ]);
  });

  test("end at the source's time limit, and a spool that cannot be fetched is no pass", async () => {
    const zos = await startZos({ datasets });
    zos.inject({ path: /A\.BIG$/, hang: true });
    zos.inject({ path: /records$/, status: 500, body: { message: `No spool for ${PASSWORD}` } });
    const { processes, checks } = await runOn(zos, {
      processes: [job({ text })],
      checks: [hasLine(onZos("A.BIG", { timeout: 2 }), "line 1")],
    });
    expect(verdicts([...processes, ...checks])).toEqual([
      like(/^error: its spool could not be fetched: z\/OSMF answered 500: No spool for \*\*\*: job .* CC 0000/),
      like(/^error: A.BIG: it was not fetched within 2 s/),
    ]);
  });
});

describe("a login", () => {
  test("that is refused is tried once, for all the jobs, sources, queries and scenarios of a command", async () => {
    const zos = await startZos({ datasets });
    const each = {
      processes: [job({ text }), job({ text })],
      checks: [lineCount(onZos("A.BIG"), 1), selects("SELECT 1 FROM T", 1)],
    };
    const cwd = projectFor(zos, [each, each]);
    writeFiles(cwd, { "second.xml": scenario(rtest("t", each)) });
    const { code, stdout } = await assay(["run", ".", "--format", "json"], { cwd, env: { ZOS_PASSWORD: "wrong-one" } });
    const tests = stdout
      .trim()
      .split("\n")
      .flatMap((line) => JSON.parse(line).tests);
    expect(verdicts(tests.flatMap(({ processes, checks }) => [...processes, ...checks]))).toEqual(
      Array(12).fill(like(/^error: .*refused the user TESTER/)),
    );
    expect([code, zos.requests.length]).toEqual([3, 1]);
    expect(stdout).not.toContain("wrong-one");
  });

  test("goes only to a server whose certificate holds, as the doctor tells", async () => {
    const [zos, misnamed] = [await startZos({ tls: true }), await startZos({ tls: { names: ["other.example"] } })];
    const connections = {
      byDefault: connectionTo(zos, { tls: undefined }),
      misnamed: connectionTo(misnamed),
      elsewhere: connectionTo(zos, { basePath: "/gateway/api/" }),
    };
    const cwd = projectFor(
      zos,
      { processes: [job({ text })] },
      { connections, connection: { tls: { ca: "ca.pem" } }, files: { "ca.pem": zos.ca } },
    );
    const { stdout } = await assay(["doctor", "--local", "--format", "json"], { cwd, env: ENV });
    const findings = JSON.parse(stdout).sections[0].findings.filter(({ check }) => check.startsWith("connection"));
    expect(findings.map((finding) => JSON.stringify(finding))).toEqual([
      like(/"ok".*answers TESTER/),
      like(/"problem".*cannot be reached.*tls\.ca/),
      like(/"problem".*does not match/),
      like(/"problem".*answered 404/),
    ]);
    expect(zos.requests.map(({ path }) => path).sort()).toEqual(["/gateway/api/restjobs/jobs", "/zosmf/restjobs/jobs"]);
    expect(misnamed.requests).toEqual([]);
    expect((await assay(["run", "scenario.xml"], { cwd, env: ENV })).code).toBe(0);
  });
});
