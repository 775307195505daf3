import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { folderWith } from "../support/project.ts";
import { jobOf, staysActive, zosmfWith } from "../support/zosmf.ts";
import { loadZowe } from "./zowe/sdk.ts";

let zowe;
beforeAll(async () => {
  vi.stubEnv("ZOWE_CLI_HOME", process.env.ASSAY_DIST);
  zowe = await loadZowe();
}, 300_000);

const sessionFor = ({ port, user, password }, settings) =>
  new zowe.Session({ protocol: "http", hostname: "127.0.0.1", port, type: "basic", user, password, ...settings });

async function connect(options) {
  const zos = await zosmfWith(options);
  return { zos, session: sessionFor(zos) };
}

const finished = (session, { jobname, jobid }) =>
  zowe.MonitorJobs.waitForStatusCommon(session, { jobname, jobid, watchDelay: 10 });
const refusal = (promise) =>
  promise.then(
    () => "accepted",
    ({ errorCode, causeErrors }) => ({
      status: Number(errorCode),
      ...(causeErrors?.[0] === "{" && JSON.parse(causeErrors)),
    }),
  );
const echo = (step, text) => `//${step} EXEC PGM=IEBGENER
//SYSPRINT DD SYSOUT=*
//SYSIN DD DUMMY
//SYSUT1 DD *,SYMBOLS=JCLONLY
${text}
//SYSUT2 DD SYSOUT=*`;

describe("the Zowe SDK, on the simulator's jobs", () => {
  test("submits text with symbols, waits, and reads the spool by step and DD", async () => {
    const { session } = await connect();
    const jcl = jobOf(`${echo("ONE", "[&WHO.]")}\n${echo("TWO", "a\nb\nc")}`, "PAY#1");
    const submitted = await zowe.SubmitJobs.submitJclCommon(session, { jcl, jclSymbols: "WHO=Ann" });
    expect(submitted).toMatchObject({ jobname: "PAY#1", owner: "TESTER", status: "INPUT", retcode: null });
    const job = await finished(session, submitted);
    expect(job.retcode).toBe("CC 0000");

    const files = await zowe.GetJobs.getSpoolFilesForJob(session, job);
    expect(files.map(({ id, stepname, ddname }) => `${id} ${stepname} ${ddname}`)).toEqual([
      "2 JES2 JESMSGLG",
      "3 JES2 JESJCL",
      "4 JES2 JESYSMSG",
      "101 ONE SYSPRINT",
      "103 ONE SYSUT2",
      "104 TWO SYSPRINT",
      "106 TWO SYSUT2",
    ]);
    expect(await zowe.GetJobs.getSpoolContent(session, files[4])).toBe("[Ann]\n");
    expect(await zowe.GetJobs.getSpoolContent(session, files[4], "IBM-037")).toBe("ÝAnn¨\n");
    expect([
      files[6]["record-count"],
      await zowe.GetJobs.getSpoolContentById(session, "PAY#1", job.jobid, 106),
    ]).toEqual([3, "a\nb\nc\n"]);
    expect(await zowe.GetJobs.getJclForJob(session, job)).toBe(jcl);
    expect(await refusal(zowe.GetJobs.getSpoolContentById(session, "PAY#1", job.jobid, 102))).toMatchObject({
      status: 400,
      reason: 12,
    });
  });

  test("submits members, and sees each way to end", async () => {
    const programs = { WARN: () => 4, DATA: () => ({ abend: "S0C7" }), QUIT: () => ({ abend: "U0100" }) };
    const members = Object.fromEntries(
      ["WARN", "DATA", "QUIT", "ABSENT", "SORT"].map((name) => [name, jobOf(`//S EXEC PGM=${name}`, name)]),
    );
    const { session } = await connect({ programs, datasets: { "PAY.JCL": { members } } });
    for (const name of Object.keys(members))
      await finished(session, await zowe.SubmitJobs.submitJob(session, `PAY.JCL(${name})`));
    expect((await zowe.GetJobs.getJobs(session)).map(({ retcode }) => retcode)).toEqual([
      "CC 0004",
      "ABEND S0C7",
      "ABENDU0100",
      "ABEND S806",
      "JCL ERROR",
    ]);
    expect(await zowe.GetJobs.getJobsByPrefix(session, "Q*")).toMatchObject([{ jobname: "QUIT" }]);
    expect(await zowe.GetJobs.getJob(session, "JOB00102")).toMatchObject({ jobname: "DATA" });
    expect(await refusal(zowe.SubmitJobs.submitJob(session, "PAY.JCL(NONE)"))).toMatchObject({ status: 500 });
    expect(await refusal(zowe.SubmitJobs.submitJcl(session, "//S EXEC PGM=WARN"))).toMatchObject({ status: 400 });
  });

  test("releases a held job, cancels an active one, and purges it", async () => {
    const { zos, session } = await connect({ programs: { LOOP: staysActive } });
    const job = await zowe.SubmitJobs.submitJcl(session, "//HELD JOB 1,TYPRUN=HOLD\n//S EXEC PGM=LOOP");
    const status = () => zowe.GetJobs.getStatusForJob(session, job);
    expect(await status()).toMatchObject({ status: "INPUT", "reason-not-running": "Job is held" });
    await zowe.ModifyJobs.modifyJob(session, job, { release: true });
    expect(await status()).toMatchObject({ status: "ACTIVE", retcode: null });
    expect(await zowe.CancelJobs.cancelJobForJob(session, job, "2.0")).toMatchObject({ status: "0", jobid: job.jobid });
    expect(await status()).toMatchObject({ status: "OUTPUT", retcode: "ABEND S222" });
    await zowe.DeleteJobs.deleteJobForJob(session, job, "2.0");
    expect([await refusal(status()), zos.jobs[0].isPurged]).toMatchObject([{ status: 400, reason: 10 }, true]);
  });

  test("meets a 503, and a submit that runs though its reply is lost", async () => {
    const { zos, session } = await connect();
    const submit = () => zowe.SubmitJobs.submitJcl(session, jobOf("//S EXEC PGM=IEFBR14"));
    zos.inject({ method: "PUT", status: 503 });
    zos.inject({ method: "PUT", loseReply: true, status: 504 });
    expect([await refusal(submit()), zos.jobs.length]).toEqual([{ status: 503 }, 0]);
    expect(await refusal(submit())).toEqual({ status: 504 });
    expect(await zowe.GetJobs.getJobs(session)).toMatchObject([{ retcode: "CC 0000" }]);
  });
});

describe("the Zowe SDK, on the simulator's data sets", () => {
  test("allocates, writes and reads text, bytes and records, lists and deletes", async () => {
    const { zos, session } = await connect();
    const create = (name, format) =>
      zowe.Create.dataSet(session, zowe.CreateDataSetTypeEnum.DATA_SET_SEQUENTIAL, name, format);
    const hex = async (name, options) => (await zowe.Get.dataSet(session, name, options)).toString("hex");
    await create("PAY.F#", { recfm: "FB", lrecl: 4, blksize: 400 });
    await create("PAY.V", { recfm: "VB", lrecl: 8, blksize: 400 });
    await zowe.Upload.bufferToDataSet(session, Buffer.from("[é]\nA\n"), "PAY.F#");
    await zowe.Upload.bufferToDataSet(session, Buffer.from("[]\nA\n"), "PAY.V", { encoding: "IBM-037" });

    expect(String(await zowe.Get.dataSet(session, "PAY.F#"))).toBe("[é]\nA\n");
    expect(await hex("PAY.F#", { binary: true })).toBe("ad51bd40c1404040");
    expect(await hex("PAY.V", { binary: true })).toBe("babbc1");
    expect(await hex("PAY.V", { record: true })).toBe("00000002babb00000001c1");
    await zowe.Upload.bufferToDataSet(session, Buffer.from("0000123c0000456d", "hex"), "PAY.F#", { binary: true });
    expect(zos.records("PAY.F#").map((record) => record.toString("hex"))).toEqual(["0000123c", "0000456d"]);
    const file = `${folderWith()}/v.txt`;
    await zowe.Download.dataSet(session, "PAY.V", { file, encoding: "IBM-037" });
    expect(readFileSync(file, "utf8")).toBe("[]\nA\n");

    expect((await zowe.List.dataSet(session, "PAY.**", { attributes: true })).apiResponse.items).toMatchObject([
      { dsname: "PAY.F#", dsorg: "PS", recfm: "FB", lrecl: "4" },
      { dsname: "PAY.V", recfm: "VB", lrecl: "8" },
    ]);
    expect(await refusal(create("PAY.V"))).toMatchObject({ status: 500, category: 8, rc: 900, reason: 7 });
    expect(await refusal(zowe.Upload.bufferToDataSet(session, Buffer.from("12345"), "PAY.V"))).toMatchObject({
      status: 500,
    });
    await zowe.Delete.dataSet(session, "PAY.V");
    expect(await refusal(zowe.Get.dataSet(session, "PAY.V"))).toMatchObject({ status: 404 });
  });

  test("writes members, and pages through them in EBCDIC order", async () => {
    const { zos, session } = await connect({ datasets: { "PAY.SECRET": { denied: true } } });
    await zowe.Create.dataSet(session, zowe.CreateDataSetTypeEnum.DATA_SET_CLASSIC, "PAY.LIB");
    for (const name of ["A1", "AB", "$X", "B"])
      await zowe.Upload.bufferToDataSet(session, Buffer.from(name), `PAY.LIB(${name})`);
    const page = async (options) => {
      const { items, moreRows } = (await zowe.List.allMembers(session, "PAY.LIB", options)).apiResponse;
      return [items.map(({ member }) => member).join(" "), moreRows];
    };
    expect(await page({ maxLength: 2 })).toEqual(["$X AB", true]);
    expect(await page({ start: "AB" })).toEqual(["AB A1 B", undefined]);
    zos.inject({ path: /member$/, pageSize: 1 });
    expect(await page({ pattern: "A*" })).toEqual(["AB", true]);
    expect(String(await zowe.Get.dataSet(session, "PAY.LIB($X)"))).toBe("$X\n");
    await zowe.Delete.dataSet(session, "PAY.LIB(B)");
    expect(await refusal(zowe.Get.dataSet(session, "PAY.LIB(B)"))).toMatchObject({ status: 404 });
    expect(await refusal(zowe.Get.dataSet(session, "PAY.SECRET"))).toMatchObject({ status: 500, category: 4, rc: 8 });
  });
});

test("the Zowe SDK does not trust the site's certificate, and wrong passwords revoke the user", async () => {
  const zos = await zosmfWith({ tls: true, revokeAfter: 2 });
  const list = (settings) =>
    zowe.GetJobs.getJobs(sessionFor(zos, { protocol: "https", rejectUnauthorized: false, ...settings }));
  await expect(list({ rejectUnauthorized: true })).rejects.toMatchObject({
    causeErrors: { code: "UNABLE_TO_VERIFY_LEAF_SIGNATURE" },
  });
  expect(await list()).toEqual([]);
  for (const password of ["wrong", "wrong", zos.password])
    expect(await refusal(list({ password }))).toEqual({ status: 401 });
  expect([zos.logins.refused, zos.logins.isRevoked(zos.user)]).toEqual([3, true]);
});
