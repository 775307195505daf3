#!/usr/bin/env node
// Stands in for FME. Its "workspace" is JSON, after any header, that says what to do: see fmeWorkspace in test/support/fme.ts.
import { spawn } from "node:child_process";
import { appendFileSync, copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { splitCommandLine } from "./fme-command-line.mjs";

function terminate(reason, exitCode = 1) {
  console.error(`${reason}\nProgram Terminating\n\nTranslation FAILED.`);
  process.exit(exitCode);
}

function readArguments(argv) {
  if (argv[0] === "PARAMETER_FILE") {
    if (argv.length !== 2) terminate("PARAMETER_FILE takes one file, and nothing else");
    return readArguments(splitCommandLine(readFileSync(argv[1], "utf8").trimEnd()));
  }
  const [file, ...rest] = argv;
  if (!file || !existsSync(file)) terminate(`Unable to open the mapping file '${file}'`);
  if (rest.length % 2) terminate(`The keyword '${rest.at(-1)}' has no value`);
  const given = {};
  let logFile = file.replace(/(\.\w+)?$/, ".log");
  for (let index = 0; index < rest.length; index += 2) {
    const [name, value] = rest.slice(index, index + 2);
    if (name === "-LOG_FILENAME") logFile = value;
    else if (/^--\w+$/.test(name)) given[name.slice(2)] = value;
    else terminate(`Unknown command-line keyword '${name}'`);
  }
  return { workspace: JSON.parse(readFileSync(file, "utf8").replace(/^#.*/gm, "")), given, logFile };
}

const { workspace, given, logFile } = readArguments(process.argv.slice(2));
const { behaviour = "succeed", required = [], read = {}, written = {}, warnings = [], errors = [] } = workspace;
const parameters = { ...workspace.defaults, ...given };
const fill = (text) => text.replace(/\$\((\w+)\)/g, (_, name) => parameters[name]);
const totalOf = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0);

function log(level, message) {
  const time = new Date().toISOString().slice(0, 19).replace("T", " ");
  appendFileSync(logFile, `${time}|   0.3|  0.0|${level.padEnd(6)}|${message}\r\n`);
}

function logCounts(title, direction, counts) {
  const row = (name, count) => log("STATS", `${name.padEnd(67)} ${String(count).padStart(10)}`);
  log("STATS", title.padStart(50));
  log("STATS", "=-".repeat(39));
  for (const [name, count] of Object.entries(counts)) row(name, count);
  log("STATS", "=".repeat(78));
  row(`Total Features ${direction}`, totalOf(counts));
}

function logMemory(moment, peak) {
  const usage = `peak process memory usage: ${peak} kB, current process memory usage: 27016 kB`;
  log("INFORM", `${moment} - ProcessID: ${process.pid}, ${usage}`);
}

function logEnd(outcome) {
  log("INFORM", outcome);
  log("INFORM", "FME Session Duration: 1 minute 2.5 seconds. (CPU: 0.2s user, 0.1s system)");
  logMemory("END", 60964);
}

function fail(reason) {
  log("ERROR", reason);
  logEnd(
    `Translation FAILED with ${errors.length + 1} error(s) and ${warnings.length} warning(s) (0 feature(s) output)`,
  );
  terminate(reason, workspace.exitCode);
}

function place(name) {
  mkdirSync(path.dirname(fill(name)), { recursive: true });
  return fill(name);
}

function succeed() {
  for (const [name, text] of Object.entries(workspace.write ?? {})) writeFileSync(place(name), fill(text));
  for (const [name, source] of Object.entries(workspace.copy ?? {})) copyFileSync(fill(source), place(name));
  for (const [name, count] of Object.entries(written)) logCounts("Features Written", "Written", { [name]: count });
  logCounts("Features Read Summary", "Read", read);
  logCounts("Features Written Summary", "Written", written);
  logEnd(`Translation was SUCCESSFUL with ${warnings.length} warning(s) (${totalOf(written)} feature(s) output)`);
  if (behaviour === "fail-on-shutdown")
    terminate("FME_END_PYTHON failed to execute provided script", workspace.exitCode);
  console.error("Translation was SUCCESSFUL");
  process.exit(workspace.exitCode ?? 0);
}

/** Leaves its own pid, a child's, and that of a child in a session of its own, in the file `pids`. */
function hang() {
  const idle = ["-e", "setTimeout(() => {}, 120000)"];
  const children = [false, true].map((detached) => spawn(process.execPath, idle, { detached, stdio: "inherit" }));
  writeFileSync("pids", `${[process, ...children].map(({ pid }) => pid).join(" ")}\n`);
}

if (behaviour === "no-licence") terminate("FME license system failure: Maximum number of engines reached (-508)");
if (behaviour === "no-log") process.exit(workspace.exitCode ?? 0);

writeFileSync(logFile, "");
log("INFORM", "Current FME version: FME 2025.1.0.0 (20250601 - Build 25600 - linux-x64)");
log("INFORM", "FME license: FME Form (floating)");
logMemory("START", 27016);
for (const [name, value] of Object.entries(given)) log("INFORM", `      --${name} "${value}"`);
for (const warning of warnings) log("WARN", warning);
for (const error of errors) log("ERROR", error);

const undefinedMacro = required.find((name) => !(name in parameters));
if (undefinedMacro) fail(`Undefined macro '${undefinedMacro}' dereferenced in the workspace`);
else if (behaviour === "fail")
  fail(fill(workspace.reason ?? "Terminator: Termination Message: 'Translation Terminated'"));
else if (behaviour === "crash") process.kill(process.pid, "SIGKILL");
else if (behaviour === "cut-short") process.exit(workspace.exitCode ?? 0);
else if (behaviour === "hang") hang();
else succeed();
