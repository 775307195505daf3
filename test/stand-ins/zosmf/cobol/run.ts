import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { capacity, chunks, isVariable, linesOf, recordsOf } from "../data-sets.ts";
import { Abend, lacks } from "../endings.ts";
import { callablePrograms, cobc, loadModule, scratchFolder } from "./build.ts";
import { converter, prefixedRecords, withPrefix } from "./records.ts";

const MAX_RUN_MS = 60_000;
const INPUT = "1";
const CONTROLS = { "-1": "1", 0: "+", 1: " ", 2: "0", 3: "-" };
/** libcob's complaints, with the abend and message of Language Environment. */
const FAILURES = [
  [/not numeric/, "S0C7", "CEE3207S The system detected a data exception (System Completion Code=0C7)."],
  [/module '.*' not found/, "U4038", "CEE3501S The module was not found."],
  [/status = \d+/, "U4038", "IGZ0035S There was an unsuccessful I/O operation, and no FILE STATUS."],
  [/out of bounds/, "U4038", "IGZ0006S A reference addressed an area outside its table or item."],
  [/SIGSEGV|unallocated memory|not passed by caller|NULL address/, "S0C4", "CEE3204S A protection exception."],
];

async function buildLauncher(step) {
  const folder = scratchFolder(step);
  const source = fileURLToPath(new URL("launcher.c", import.meta.url));
  const { error, stderr } = await cobc(["-x", "-o", "launcher", source], folder);
  if (error) throw new Error(stderr);
  return path.join(folder, "launcher");
}

function converterFor(step, ddname) {
  const { layouts, page } = step.system;
  return converter(ddname, layouts[step.dd(ddname).dsname] ?? layouts[ddname], page);
}

/** Gives each sequential DD a file, and the variables that lead GnuCOBOL to it. */
function stage(step, folder) {
  const env = {};
  for (const ddname of step.ddnames) {
    const { dataSet, member } = step.dd(ddname);
    if (dataSet.dsorg === "PO" && member === undefined) continue;
    const records = recordsOf(dataSet, member) ? step.records(ddname).map(converterFor(step, ddname).toAscii) : [];
    env[`DD_${ddname}`] = path.join(folder, `${ddname}.dd`);
    const { recfm, lrecl } = dataSet;
    writeFileSync(env[`DD_${ddname}`], Buffer.concat(recfm && isVariable(dataSet) ? records.map(withPrefix) : records));
    // The control character of a print file is not in the program's record.
    if (recfm && lrecl && !recfm.endsWith("A")) env[`FD_${ddname}`] = `${recfm[0]}${capacity(dataSet)}`;
  }
  return env;
}

function collect(step, file, [, ddname, mode, kind, size], advances) {
  const bytes = readFileSync(file);
  const { dataSet, status } = step.dd(ddname);
  let records = (kind === "V" ? prefixedRecords(bytes) : chunks(bytes, +size)).map(converterFor(step, ddname).toEbcdic);
  if (advances.length) {
    if (advances.length !== records.length || !advances.every((lines) => CONTROLS[lines])) {
      throw lacks(`WRITES TO ${ddname} THAT DO NOT ALL ADVANCE A PAGE OR UP TO 3 LINES`);
    }
    records = records.map((record, at) => Buffer.concat([step.system.page.encode(CONTROLS[advances[at]]), record]));
  }
  // After I-O or EXTEND the file holds the old records too.
  if (status === "MOD" && mode !== "2") recordsOf(dataSet, step.dd(ddname).member)?.splice(0);
  const lrecl = +size + (kind === "V" ? 4 : 0) + (advances.length ? 1 : 0);
  step.write(ddname, records, { recfm: `${kind}B${advances.length ? "A" : ""}`, lrecl });
}

async function launch(step, folder, env) {
  step.system.launcher ??= buildLauncher(step);
  const child = spawn(await step.system.launcher, [loadModule(step, step.program).entry], {
    cwd: folder,
    // A file without a DD is sought in a folder that does not exist.
    env: { ...env, COB_LIBRARY_PATH: folder, COB_FILE_PATH: path.join(folder, "none"), COB_VARSEQ_FORMAT: "0" },
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    signal: step.signal,
    timeout: MAX_RUN_MS,
    killSignal: "SIGKILL",
  });
  const cards = step.has("SYSIN") ? step.lines("SYSIN").map((line) => `${line}\n`) : [];
  child.stdin.on("error", () => {}).end(cards.join(""), "latin1");
  const texts = child.stdio.slice(1).map(async (stream) => linesOf((await buffer(stream)).toString("latin1")));
  const [[, signal], displayed, complaints, report] = await Promise.all([once(child, "close"), ...texts]);
  return { signal, displayed, complaints, events: report.map((line) => line.split(" ")) };
}

function ending(step, { signal, complaints, events }) {
  const event = (kind) => events.find(([one]) => one === kind)?.slice(1);
  if (event("ORGANIZATION")) throw lacks(`FILES THAT ARE NOT SEQUENTIAL: ${event("ORGANIZATION")[0]}`);
  if (event("BEFORE")) throw lacks("WRITE BEFORE ADVANCING");
  if (event("MISMATCH")) throw new Abend("U4038", `IGZ0201W A file attribute mismatch for ${event("MISMATCH")[0]}`);
  if (event("ABEND")) throw new Abend(`U${event("ABEND")[0].padStart(4, "0")}`);
  if (signal === "SIGKILL") throw new Abend("S322");
  const errors = complaints.filter((line) => /^libcob: .*error: |signal SIG/.test(line));
  for (const line of complaints.filter((one) => one && !one.includes("warning: "))) step.job.log(`+${line}`);
  if (!errors.length && event("RC")) return Number(event("RC")[0]);
  const [, code = "U4038", message] = FAILURES.find(([pattern]) => pattern.test(errors.join())) ?? [];
  throw new Abend(code, message);
}

/** Runs a load module in GnuCOBOL, on ASCII copies of its data sets. What it wrote is kept after an abend too. */
export async function runCobol(step) {
  const folder = scratchFolder(step);
  for (const [name, code] of Object.entries(callablePrograms(step))) {
    writeFileSync(path.join(folder, `${name}.so`), code, "base64");
  }
  writeFileSync(path.join(folder, "parm"), step.parm, "latin1");
  const env = stage(step, folder);
  const run = await launch(step, folder, env);
  const opened = run.events.filter(([kind, ddname]) => kind === "OPEN" && env[`DD_${ddname}`]);
  // Reading a member that is not there is an abend.
  for (const [, ddname, mode] of opened) if (mode === INPUT) step.records(ddname);
  const outputs = new Map(opened.filter(([, , mode]) => mode !== INPUT).map((event) => [event[1], event]));
  for (const [ddname, event] of outputs) {
    const advances = run.events.filter(([kind, name]) => kind === "ADVANCE" && name === ddname).map((one) => one[2]);
    collect(step, env[`DD_${ddname}`], event, advances);
  }
  if (run.displayed.length) {
    if (!step.has("SYSOUT")) throw lacks("DISPLAY WITHOUT A SYSOUT DD");
    const lines = run.displayed.map((line) => ` ${line}`);
    step.print("SYSOUT", lines, { recfm: "FBA", lrecl: 121 });
  }
  return ending(step, run);
}
