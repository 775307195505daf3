import { codePage } from "./code-pages.ts";
import { isName, linesOf, recordsOf, splitName } from "./data-sets.ts";
import { cancel, jobNameOf, release, submit } from "./jes.ts";
import { fits, inRange, json, jsonBody, octets, plainText, Refusal, unsupported, withLengths } from "./replies.ts";

const MAX_JOBS = 1000;
const MAX_SYMBOLS = 128;
const MAX_SYMBOL_VALUE = 255;
const SYMBOL_HEADER = "x-ibm-jcl-symbol-";
const PHASES = {
  INPUT: [130, "Job is queued for execution"],
  ACTIVE: [14, "Job is actively executing"],
  OUTPUT: [20, "Job is on the hard copy queue"],
};

const bad = (reason, message) => new Refusal(400, [6, 4, reason], message);
const urlOf = (job, { origin }) => `${origin}/zosmf/restjobs/jobs/${encodeURIComponent(job.correlator)}`;
const identityOf = (job) => ({ jobid: job.jobid, jobname: job.jobname, "job-correlator": job.correlator });

const stepData = (step, index) => ({
  smfid: "SIM1",
  active: step.completion === undefined,
  "step-number": index + 1,
  "step-name": step.stepname,
  "proc-step-name": step.procstep ?? "",
  "program-name": step.program,
  completion: step.completion,
});

const jobDocument = (job, request) => ({
  ...identityOf(job),
  subsystem: "JES2",
  owner: job.owner,
  status: job.status,
  type: "JOB",
  class: job.class,
  retcode: job.retcode,
  url: urlOf(job, request),
  "files-url": `${urlOf(job, request)}/files`,
  phase: PHASES[job.status][0],
  "phase-name": PHASES[job.status][1],
  ...(job.isHeld && { "reason-not-running": "Job is held" }),
  ...(request.query["step-data"] === "Y" && { "step-data": job.steps.map(stepData) }),
  ...(request.query["exec-data"] === "Y" && { "exec-system": "SIM1", "exec-member": "SIM1", ...job.times }),
});

const spoolDocument = (job, file, request) => ({
  ...identityOf(job),
  subsystem: "JES2",
  id: file.id,
  stepname: file.stepname,
  procstep: file.procstep ?? null,
  ddname: file.ddname,
  class: file.class,
  recfm: file.recfm,
  lrecl: file.lrecl,
  "record-count": file.records.length,
  "byte-count": file.records.reduce((sum, record) => sum + record.length, 0),
  "records-url": `${urlOf(job, request)}/files/${file.id}/records`,
});

function symbolsOf(headers) {
  const symbols = Object.entries(headers)
    .filter(([header]) => header.startsWith(SYMBOL_HEADER))
    .map(([header, value]) => [header.slice(SYMBOL_HEADER.length).toUpperCase(), value]);
  if (symbols.length > MAX_SYMBOLS) throw bad(24, `More than ${MAX_SYMBOLS} JCL symbols`);
  for (const [name, value] of symbols) {
    if (!isName(name) || value.length > MAX_SYMBOL_VALUE) throw bad(24, `The JCL symbol ${name} is not valid`);
  }
  return Object.fromEntries(symbols);
}

function pageNamed(system, name) {
  const page = name ? codePage(name) : system.page;
  if (!page) throw unsupported(`the code page ${name}`);
  return page;
}

function cardsOf(system, request) {
  const { headers, body } = request;
  if (/^application\/json/.test(headers["content-type"])) {
    const { file } = jsonBody(request);
    const [, name] = /^\/\/'(.+)'$/.exec(file) ?? [];
    if (!name) throw unsupported(`submitting ${file}: it takes //'DSN(MEMBER)'`);
    const { dsname, member } = splitName(name.toUpperCase());
    const dataSet = system.catalog.get(dsname);
    const records = dataSet && !dataSet.denied && recordsOf(dataSet, member);
    if (!records) throw new Refusal(500, [6, 8, 1], `Error opening input data set: ${file}`);
    return records.map(system.page.decode);
  }
  if (!/^text\/plain/.test(headers["content-type"])) throw unsupported(`JCL as ${headers["content-type"]}`);
  const mode = headers["x-ibm-intrdr-mode"] ?? "TEXT";
  if (mode !== "TEXT") throw unsupported(`the internal reader mode ${mode}`);
  const lrecl = Number(headers["x-ibm-intrdr-lrecl"] ?? 80);
  const { encode } = pageNamed(system, headers["x-ibm-intrdr-file-encoding"]);
  // The internal reader cuts a long line without a word.
  return linesOf(body.toString()).map((line) => system.page.decode(encode(line).subarray(0, lrecl)));
}

function submitJob(system, request) {
  const { headers, user } = request;
  const userCorrelator = headers["x-ibm-user-correlator"];
  if (userCorrelator !== undefined && !/^[A-Z@#$][A-Z0-9@#$_]{0,31}$/.test(userCorrelator)) {
    throw bad(23, `The user correlator ${userCorrelator} is not valid`);
  }
  const cards = cardsOf(system, request);
  if (!cards[0]?.startsWith("/")) throw bad(13, "Submit input data does not start with a slash");
  if (!jobNameOf(cards)) throw new Refusal(400, [6, 8, 2], "Job input was not recognized by system as a job");
  const job = submit(system, cards, { owner: user, symbols: symbolsOf(headers), userCorrelator });
  return json(jobDocument(job, request), 201);
}

function listJobs(system, request) {
  const { owner = request.user, prefix = "*", jobid, status, "user-correlator": correlator } = request.query;
  if (jobid && correlator) throw bad(22, "jobid and user-correlator exclude each other");
  const jobs = system.jobs.filter(
    (job) =>
      !job.isPurged &&
      fits(job.owner, owner) &&
      fits(job.jobname, prefix) &&
      fits(job.jobid, jobid ?? "*") &&
      fits(job.status, status ?? "*") &&
      (!correlator || fits(job.userCorrelator ?? "", correlator)),
  );
  return json(jobs.slice(0, Number(request.query["max-jobs"] ?? MAX_JOBS)).map((job) => jobDocument(job, request)));
}

function readSpool(system, job, id, request) {
  const file = id === "JCL" ? { records: job.cards.map(system.page.encode) } : job.spool.find((one) => one.id === +id);
  if (!file) throw bad(12, `Job '${job.jobname}(${job.jobid})' does not contain spool file id ${id}`);
  const records = inRange(file.records, request);
  const { mode = "text", fileEncoding } = request.query;
  if (mode !== "text") return octets(mode === "record" ? withLengths(records) : records);
  return plainText(records.map(pageNamed(system, fileEncoding).decode));
}

async function modify(system, job, action, version) {
  if (action === "release") release(system, job);
  else if (action === "cancel" || action === "purge") await cancel(job);
  else throw unsupported(`the job request ${action}`);
  if (action === "purge") job.isPurged = true;
  if (version === "1.0") return { status: 202 };
  const feedback = { "original-jobid": job.jobid, owner: job.owner, member: "JES2", sysname: "SIM1", status: "0" };
  return json({ ...identityOf(job), ...feedback, message: "Request was successful." });
}

/** Serves /zosmf/restjobs/jobs. `parts` is the rest of the path, which names a job by name and id, or correlator. */
export function serveJobs(system, request, parts) {
  const { method } = request;
  if (!parts.length && method === "PUT") return submitJob(system, request);
  if (!parts.length && method === "GET") return listJobs(system, request);
  const reference = parts.slice(0, parts[0]?.length > 8 ? 1 : 2);
  const job = system.jobs.find(
    (one) => !one.isPurged && [one.correlator, `${one.jobname}/${one.jobid}`].includes(reference.join("/")),
  );
  if (!job) throw bad(10, `No job found for reference: '${reference[0]}(${reference[1] ?? ""})'`);
  const rest = parts.slice(reference.length);
  const route = [method, ...rest.map((part, index) => (index === 1 ? "*" : part))].join(" ");
  if (route === "GET") return json(jobDocument(job, request));
  if (route === "GET files") return json(job.spool.map((file) => spoolDocument(job, file, request)));
  if (route === "GET files * records") return readSpool(system, job, rest[1], request);
  if (route === "DELETE") return modify(system, job, "purge", request.headers["x-ibm-job-modify-version"]);
  if (route !== "PUT") throw unsupported(`${method} ${request.path}`);
  const { request: action, version } = jsonBody(request);
  return modify(system, job, action, version);
}
