import { accessTo, allocate, dispose } from "./allocation.ts";
import { newDataSet } from "./data-sets.ts";
import { Abend, JclError } from "./endings.ts";
import { runProgram } from "./programs/programs.ts";

const MAX_RETURN_CODE = 4095;
const HOLDS = {
  GT: (code, rc) => code > rc,
  GE: (code, rc) => code >= rc,
  EQ: (code, rc) => code === rc,
  NE: (code, rc) => code !== rc,
  LT: (code, rc) => code < rc,
  LE: (code, rc) => code <= rc,
};

const fourDigits = (number) => String(number).padStart(4, "0");
/** z/OSMF puts no blank before a user abend's code. */
const abendText = (code) => (code[0] === "U" ? `ABEND${code}` : `ABEND ${code}`);

function isBypassed({ condition }, plan, earlier) {
  const hasAbended = earlier.some(({ abend }) => abend);
  if (hasAbended ? !condition.afterAbend : condition.afterAbend === "ONLY") return true;
  return [...plan.condition.tests, ...condition.tests].some(({ code, operator, index }) =>
    (index === undefined ? earlier : [earlier[index]]).some(({ rc }) => rc !== undefined && HOLDS[operator](code, rc)),
  );
}

async function execute({ system, job }, step, dds) {
  const { signal } = job.cancellation;
  const cancelled = new Promise((resolve) => signal.addEventListener("abort", () => resolve({ abend: "S222" })));
  const view = { ...accessTo(dds, system), system, program: step.program, parm: step.parm, signal, job };
  try {
    const outcome = (await Promise.race([runProgram(view), cancelled])) ?? 0;
    const { rc = 0, abend, output = {} } = typeof outcome === "number" ? { rc: outcome } : outcome;
    for (const [ddname, items] of Object.entries(output)) view.write(ddname, items, { recfm: "FB", lrecl: 133 });
    return abend ? { abend } : { rc: rc & MAX_RETURN_CODE };
  } catch (error) {
    if (!(error instanceof Abend)) throw error;
    if (error.message) job.log(error.message);
    return { abend: error.code };
  }
}

async function runStep(run, step, result) {
  const { job } = run;
  const label = [job.jobname, step.procstep, step.stepname].filter(Boolean).join(" ");
  if (job.cancellation.signal.aborted || run.hasFailed || isBypassed(step, run.plan, job.steps.slice(0, -1))) {
    job.report("JESYSMSG", `IEF272I ${label} - STEP WAS NOT EXECUTED.`);
    return;
  }
  const dds = allocate(run, step);
  try {
    Object.assign(result, await execute(run, step, dds));
    const { rc, abend } = result;
    if (abend) job.log(`IEF450I ${label} - ABEND=${abend[0] === "U" ? `S000 ${abend}` : `${abend} U0000`}`);
    else job.report("JESYSMSG", `IEF142I ${label} - STEP WAS EXECUTED - COND CODE ${fourDigits(rc)}`);
  } finally {
    dispose(run, dds, result.rc === undefined);
  }
}

/** Runs a converted job's steps, and gives its retcode. */
export async function initiate(system, job, plan) {
  const sysouts = [];
  const spoolFile = ({ stepname, procstep }, ddname, sysout, format) => {
    const place = { id: job.nextSpoolId++, class: sysout === "*" ? job.messageClass : sysout };
    sysouts.push({ ...newDataSet(format), ...place, stepname, procstep, ddname });
    return sysouts.at(-1);
  };
  const run = { system, job, plan, spoolFile, temporaries: new Map(), passed: new Map(), hasFailed: false };
  for (const step of plan.steps) {
    const result = { stepname: step.stepname, procstep: step.procstep, program: step.program };
    job.steps.push(result);
    try {
      await runStep(run, step, result);
    } catch (error) {
      run.hasFailed = true;
      job.report("JESYSMSG", error instanceof JclError ? error.message : `SIM002E SIMULATOR FAULT: ${error.stack}`);
    }
    // A file that no program opened has no format, and is never listed.
    job.spool.push(...sysouts.splice(0).filter(({ recfm, lrecl }) => recfm && lrecl));
    const { rc, abend } = result;
    result.completion = abend ? abendText(abend) : rc === undefined ? "FLUSH" : `CC ${fourDigits(rc)}`;
  }
  for (const [dsname, home] of run.passed) home.delete(dsname);
  if (run.hasFailed) {
    job.log(`IEF453I ${job.jobname} - JOB FAILED - JCL ERROR`);
    return "JCL ERROR";
  }
  const abended = job.steps.findLast(({ abend }) => abend);
  return abended?.completion ?? `CC ${fourDigits(Math.max(0, ...job.steps.map(({ rc }) => rc ?? 0)))}`;
}
