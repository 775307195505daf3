import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

export const dist = process.env.ASSAY_DIST;
/** Other people's files with their right answers. Tests that need them are skipped, by name, without it. */
export const publicData = process.env.ASSAY_PUBLIC_DATA && path.resolve(process.env.ASSAY_PUBLIC_DATA);

/** A scratch folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "assay-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, body] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), body);
  }
}

/** Starts the built command line. `done` gives its exit code and output. */
export function startAssay(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, [path.join(dist, "assay.js"), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const done = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, done };
}

export const assay = (args, options) => startAssay(args, options).done;

/** Runs the folder's scenario.xml, and gives the result document with the exit code. */
export async function runIn(folder, args = [], env = {}) {
  const { code, stdout, stderr } = await assay(["run", "scenario.xml", "--format", "json", ...args], {
    cwd: folder,
    env,
  });
  if (!stdout) throw new Error(`assay run printed no result, and exited with ${code}:\n${stderr}`);
  const result = JSON.parse(stdout);
  const all = (part) => result.tests.flatMap((test) => test[part]);
  return { code, stderr, result, processes: all("processes"), checks: all("checks") };
}
