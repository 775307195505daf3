import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fmeStandIn, fmeWorkspace } from "../support/fme.ts";
import { expectAllDead, isRunning, pidsIn } from "../support/processes.ts";
import { folderWith, runIn, startAssay } from "../support/project.ts";
import { command, rtest, scenario, script, workspace } from "../support/xml.ts";

const project = (processes, files = {}) =>
  folderWith({ ...files, "scenario.xml": scenario(rtest("t", { processes })) });

test("a command gets its text as text, the scenario's folder and no input, and its console is its log", async () => {
  const args = ["two words", "$(touch x); `y` > z", "*", '"quoted"'];
  const folder = project([command("node", ["show.cjs", ...args], { parameters: { to: "a b" }, copylogto: "a.log" })], {
    "show.cjs": `console.log(JSON.stringify([process.cwd(), require("fs").readFileSync(0, "utf8"), ...process.argv.slice(2)]));
      console.error("done")`,
  });
  expect((await runIn(folder, [], { PATH: "" })).code).toBe(0);
  const printed = JSON.stringify([folder, "", ...args, "--to", "a b"]);
  expect(readFileSync(path.join(folder, "a.log"), "utf8")).toBe(`${printed}\ndone\n`);
});

test("only a command that ran and exited with a failure satisfies expectedstatus=failure", async () => {
  const failure = { expectedstatus: "failure" };
  const cases = [
    [command("bin\\LOAD.sh"), "passed"],
    [script("process.exit(137)", failure), "passed"],
    [script("console.error('first\\nno such road\\n'); process.exit(4)"), "failed", "code 4: no such road"],
    [script("0", failure), "failed", "expected a failure"],
    [script("process.kill(process.pid, 'SIGKILL')", failure), "error", "SIGKILL"],
    [script("0", { copylogto: "plain.sh/a.log" }), "error", "could not be copied to plain.sh/a.log"],
    [command("./absent.sh", [], failure), "error", "./absent.sh does not exist"],
    [command("plain.sh", [], failure), "error", "write ./plain.sh"],
    [command("./plain.sh", [], failure), "error", "chmod +x"],
    [command("./PLAIN.sh", [], failure), "error", "Plain.sh or plain.sh"],
    [command("./crlf.sh", [], failure), "error", "first line"],
    [command("C:\\tools\\load.exe", [], failure), "error", "is a Windows path"],
  ];
  const scripts = { "bin/load.sh": "#!/bin/sh\n", "crlf.sh": "#!/bin/sh\r\n" };
  const folder = project(
    cases.map(([process]) => process),
    { ...scripts, "plain.sh": "", "Plain.sh": "" },
  );
  for (const name of Object.keys(scripts)) chmodSync(path.join(folder, name), 0o755);
  const { processes } = await runIn(folder);
  expect(processes.map(({ status, message }) => [status, message])).toEqual(
    cases.map(([, status, message]) => [status, message && expect.stringContaining(message)]),
  );
});

test("a background child neither holds up the run nor is killed", async () => {
  const folder = project([command("sh", ["-c", "sleep 300 & echo $! > pids"])]);
  expect((await runIn(folder)).code).toBe(0);
  const [pid] = await pidsIn(folder);
  onTestFinished(() => void process.kill(pid));
  expect(isRunning(pid)).toBe(true);
});

test.skipIf(process.platform !== "linux")("a time limit kills descendants, however they detached", async () => {
  const lines = [
    "trap '' TERM",
    "orphan=$(setsid sleep 300 >/dev/null & echo $!)",
    "unmarked=$(env -i sleep 300 >/dev/null & echo $!)",
    "env -i setsid sleep 300 & echo $$ $! $orphan $unmarked > pids",
    "wait",
  ];
  const folder = project([
    command("sh", ["-c", lines.join("\n")], { timeout: 3, expectedstatus: "failure" }),
    script("0"),
  ]);
  const { code, processes } = await runIn(folder);
  expect(code).toBe(3);
  expect(processes).toMatchObject([
    { status: "error", message: "the process timed out after 3 s" },
    { status: "passed" },
  ]);
  await expectAllDead(await pidsIn(folder));
});

async function interruptHangingFme(signal) {
  const folder = project([workspace("a.fmw"), script("0")], { "a.fmw": fmeWorkspace({ behaviour: "hang" }) });
  const { child, done } = startAssay(["run", "scenario.xml", "--format", "json", "--fme", fmeStandIn], { cwd: folder });
  const pids = await pidsIn(folder);
  expect(pids.filter(isRunning)).toHaveLength(3);
  child.kill(signal);
  return { pids, ...(await done) };
}

test("Ctrl-C kills the whole tree and leaves a cancelled run", async () => {
  const { pids, code, stdout } = await interruptHangingFme("SIGINT");
  expect([code, JSON.parse(stdout).status]).toEqual([130, "cancelled"]);
  await expectAllDead(pids);
});

test.skipIf(process.platform !== "linux")("the tree dies with an agent that is killed outright", async () => {
  await expectAllDead((await interruptHangingFme("SIGKILL")).pids);
});
