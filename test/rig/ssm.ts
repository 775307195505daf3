import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { awsError } from "./json-service.ts";

/** As SSM documents them. */
const INVISIBLE_MS = 1000;
const DELIVERY_MS = 300;
const STDOUT_KEPT = 24_000;
const STDERR_KEPT = 8000;
const REBOOT_CODE = 194;
const PAGE = 2;

/**
 * Stands in for SSM Run Command and its agent on Linux. It really runs the document's steps, each host in a folder of
 * its own. A host is `{id, tags, online, platform}`, and may have these faults:
 * - `busyMs`: commands stay InProgress for this long before they run.
 * - `deaf`: commands stay Pending.
 * - `forgetful`: commands never become visible, and never run.
 */
export class Ssm {
  commands = [];
  parameters = {};

  constructor({ document, hosts, folder, clock, env, download }) {
    Object.assign(this, { document, hosts, folder, clock, env, download });
  }

  DescribeInstanceInformation({ Filters = [], NextToken = "0" }) {
    const isTag = ({ Key }) => Key.startsWith("tag:");
    if (Filters.some(isTag) && !Filters.every(isTag)) throw awsError("InvalidInstanceInformationFilterValue");
    const matches = this.hosts.filter((host) =>
      Filters.every((filter) => filter.Values.includes(isTag(filter) ? host.tags?.[filter.Key.slice(4)] : host.id)),
    );
    const end = Number(NextToken) + PAGE;
    return {
      InstanceInformationList: matches.slice(Number(NextToken), end).map((host) => ({
        InstanceId: host.id,
        PingStatus: host.online === false ? "ConnectionLost" : "Online",
        PlatformType: host.platform ?? "Linux",
      })),
      NextToken: end < matches.length ? String(end) : undefined,
    };
  }

  SendCommand({ DocumentName, InstanceIds, Parameters, Comment = "", TimeoutSeconds }) {
    if (DocumentName !== this.document.name) throw awsError("InvalidDocument");
    if (Comment.length > 100 || TimeoutSeconds < 30) throw awsError("ValidationException");
    for (const [name, { allowedPattern }] of Object.entries(this.document.content.parameters)) {
      if (!new RegExp(allowedPattern).test(Parameters[name]?.[0] ?? "")) throw awsError("InvalidParameters");
    }
    const host = this.hosts.find(({ id }) => id === InstanceIds[0]);
    if (!host || host.online === false)
      throw awsError("InvalidInstanceId", "Instances not in a valid state for account");
    const command = {
      id: randomUUID(),
      host,
      job: Parameters.job[0],
      parameters: Parameters,
      sentMs: this.clock.now(),
      status: "Pending",
    };
    this.commands.push(command);
    if (!host.deaf && !host.forgetful) this.clock.active(() => this.#deliver(command));
    return { Command: { CommandId: command.id } };
  }

  GetCommandInvocation({ CommandId, InstanceId, PluginName }) {
    const command = this.commands.find(({ id, host }) => id === CommandId && host.id === InstanceId);
    if (!command || command.host.forgetful || this.clock.now() - command.sentMs < INVISIBLE_MS) {
      throw awsError("InvocationDoesNotExist");
    }
    if (!this.document.content.mainSteps.some(({ name }) => name === PluginName)) throw awsError("InvalidPluginName");
    const { status, code = -1, stdout = "", stderr = "" } = command;
    return {
      Status: status,
      StatusDetails: status === "TimedOut" ? "ExecutionTimedOut" : status,
      ResponseCode: code,
      StandardOutputContent: stdout.slice(0, STDOUT_KEPT),
      StandardErrorContent: stderr.slice(0, STDERR_KEPT),
    };
  }

  CancelCommand({ CommandId }) {
    const command = this.commands.find(({ id }) => id === CommandId);
    if (!command) throw awsError("InvalidCommandId");
    if (command.status !== "Pending" && command.status !== "InProgress") return;
    command.frozen = true;
    if (command.host.online !== false) command.status = "Cancelled";
    kill(command);
  }

  GetParameter({ Name, WithDecryption }) {
    if (!(Name in this.parameters)) throw awsError("ParameterNotFound");
    return {
      Parameter: { Name, Type: "SecureString", Value: WithDecryption ? this.parameters[Name] : "AQICAHh-ciphertext" },
    };
  }

  /** The host loses power: its commands die, and SSM goes on calling them InProgress. */
  vanish(host) {
    host.online = false;
    for (const command of this.commands.filter((sent) => sent.host === host)) {
      command.frozen = true;
      kill(command);
    }
  }

  /** Ends a running script as if it had exited with this code. */
  endWith(command, code) {
    command.forcedCode = code;
    kill(command);
  }

  close() {
    for (const host of this.hosts) this.vanish(host);
  }

  homeOf(host) {
    return path.join(this.folder, host.id, "assay");
  }

  async #deliver(command) {
    await this.clock.sleep(DELIVERY_MS);
    if (command.frozen) return;
    command.status = "InProgress";
    if (command.host.busyMs) await this.clock.sleep(command.host.busyMs);
    const downloads = path.join(this.folder, command.host.id, "orchestration", command.id, "downloads");
    mkdirSync(downloads, { recursive: true });
    for (const { action, precondition, inputs } of this.document.content.mainSteps) {
      if (precondition && precondition.StringEquals[1] !== (command.host.platform ?? "Linux")) continue;
      if (action === "aws:downloadContent") {
        writeFileSync(
          path.join(downloads, inputs.destinationPath),
          await this.download(JSON.parse(inputs.sourceInfo).path),
        );
        continue;
      }
      if (action !== "aws:runShellScript") throw new Error(`The stand-in cannot run ${action}`);
      let outcome = { code: REBOOT_CODE };
      while (outcome.code === REBOOT_CODE && !command.frozen)
        outcome = await this.#runScript(command, inputs, downloads);
      if (command.frozen) return;
      Object.assign(command, outcome, { status: { 0: "Success", 137: "TimedOut" }[outcome.code] ?? "Failed" });
    }
  }

  #runScript(command, { runCommand }, cwd) {
    const script = path.join(cwd, "..", "_script.sh");
    writeFileSync(
      script,
      runCommand.join("\n").replace(/\{\{\s*(\w+)\s*\}\}/g, (_, name) => command.parameters[name][0]),
    );
    // As under the real agent, there is little in the environment, and no HOME.
    const env = {
      PATH: `${path.dirname(process.execPath)}:/usr/bin:/bin`,
      SSM_COMMAND_ID: command.id,
      AWS_SSM_INSTANCE_ID: command.host.id,
      ASSAY_HOME: this.homeOf(command.host),
      ...this.env,
      ...command.host.env,
    };
    const child = spawn("/bin/sh", [script], { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    command.child = child;
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (data) => {
        output[stream] += data;
      });
    }
    return new Promise((resolve) =>
      child.on("close", (code) => {
        const { forcedCode } = command;
        Object.assign(command, { child: undefined, forcedCode: undefined });
        resolve({ code: forcedCode ?? code ?? 137, ...output });
      }),
    );
  }
}

function kill({ child }) {
  try {
    if (child) process.kill(-child.pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}
