import { JclError } from "./endings.ts";
import { initiate } from "./initiator.ts";
import { convert } from "./jcl/convert.ts";

const FIRST_JOB_NUMBER = 101;
const JES_FILES = [
  { id: 2, ddname: "JESMSGLG", recfm: "UA", lrecl: 133 },
  { id: 3, ddname: "JESJCL", recfm: "V", lrecl: 136 },
  { id: 4, ddname: "JESYSMSG", recfm: "VA", lrecl: 137 },
];

export const jobNameOf = (cards) => /^\/\/([^\s*]\S*) +JOB( |$)/.exec(cards[0])?.[1].slice(0, 8);

function newJob(system, cards, { owner, symbols = {}, userCorrelator }) {
  const number = String(FIRST_JOB_NUMBER + system.jobs.length).padStart(5, "0");
  const job = {
    jobname: jobNameOf(cards),
    jobid: `JOB${number}`,
    correlator: `J00${number}SIM1....C0FFEE00.......:${userCorrelator ?? ""}`,
    userCorrelator,
    owner,
    symbols,
    cards,
    class: "A",
    status: "INPUT",
    retcode: null,
    steps: [],
    spool: [],
    nextSpoolId: 101,
    times: { "exec-submitted": new Date().toISOString() },
    cancellation: new AbortController(),
    report(ddname, text) {
      const { records } = files.find((file) => file.ddname === ddname);
      records.push(...text.split("\n").map((line) => system.page.encode(` ${line}`.trimEnd())));
    },
    log(text) {
      job.report("JESMSGLG", `${new Date().toISOString().slice(11, 19).replaceAll(":", ".")} ${job.jobid}  ${text}`);
      if (!text.startsWith("$HASP")) job.report("JESYSMSG", text);
    },
    /** The spool files appear once the job has left the input queue. */
    showSpool() {
      if (!job.spool.length) job.spool.push(...files.map((file) => ({ ...file, class: job.messageClass ?? "A" })));
    },
  };
  const files = JES_FILES.map((file) => ({ ...file, stepname: "JES2", records: [] }));
  job.ended = new Promise((resolve) => {
    job.end = (retcode) => {
      job.showSpool();
      job.log(`$HASP395 ${job.jobname.padEnd(8)} ENDED - ${retcode.replace("CC ", "RC=")}`);
      job.times["exec-ended"] = new Date().toISOString();
      resolve(Object.assign(job, { status: "OUTPUT", retcode, isHeld: false }));
    };
  });
  files[0].records.push(system.page.encode("1                    J E S 2  J O B  L O G  --  S Y S T E M  S I M 1"));
  for (const card of cards.filter((one) => one.startsWith("//"))) job.report("JESJCL", `         ${card}`);
  return job;
}

async function start(system, job) {
  if (job.status !== "INPUT" || job.isHeld) return;
  job.status = "ACTIVE";
  job.times["exec-started"] = new Date().toISOString();
  job.showSpool();
  job.log(`$HASP373 ${job.jobname.padEnd(8)} STARTED - INIT 1    - CLASS ${job.class}        - SYS SIM1`);
  job.end(await initiate(system, job, job.plan));
}

function admit(system, job) {
  if (job.status !== "INPUT") return;
  try {
    job.plan = convert(job.cards, { ...job, procedures: system.procedures });
  } catch (error) {
    job.report("JESYSMSG", error instanceof JclError ? error.message : `SIM002E SIMULATOR FAULT: ${error.stack}`);
    job.log(`IEFC452I ${job.jobname} - JOB NOT RUN - JCL ERROR`);
    return job.end("JCL ERROR");
  }
  const { CLASS = "A", MSGCLASS = "A", TYPRUN, USER = job.owner } = job.plan.keywords;
  Object.assign(job, { class: CLASS, messageClass: MSGCLASS, isHeld: TYPRUN === "HOLD" });
  if (USER !== job.owner) {
    job.log(`ICH408I USER(${USER}) SUBMITTER(${job.owner}) IS NOT AUTHORIZED BY USER`);
    return job.end("SEC ERROR");
  }
  if (job.jobname in system.retcodes) return job.end(system.retcodes[job.jobname]);
  start(system, job);
}

/** The job is still on the input queue when this returns. `job.ended` settles when it reaches the output queue. */
export function submit(system, cards, submission) {
  const job = newJob(system, cards, submission);
  system.jobs.push(job);
  setImmediate(() => admit(system, job));
  return job;
}

export function release(system, job) {
  if (!job.isHeld) return;
  job.isHeld = false;
  start(system, job);
}

/** A job that has started ends with S222, and one that has not as CANCELED. */
export function cancel(job) {
  if (job.status === "INPUT") job.end("CANCELED");
  job.cancellation.abort();
  return job.ended;
}
