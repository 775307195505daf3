import { execFile, spawn } from "node:child_process";
import { existsSync, openSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { promisify } from "node:util";
import { listen } from "../rig/json-service.ts";
import { eventually } from "../support/processes.ts";

const run = promisify(execFile);
const venv = path.resolve(".cache/ministack");

async function install() {
  if (!existsSync(path.join(venv, "bin/pip"))) await run("python3", ["-m", "venv", venv]);
  await run(path.join(venv, "bin/pip"), [
    "install",
    "--quiet",
    "-r",
    path.join(import.meta.dirname, "requirements.txt"),
  ]);
}

/** ministack on a free loopback port, running Lambdas as local Node processes. */
export async function startMinistack(folder) {
  await install();
  const { endpoint, close } = await listen(createServer());
  await close();
  const logFile = path.join(folder, "ministack.log");
  const log = openSync(logFile, "w");
  const env = {
    ...process.env,
    AWS_ENDPOINT_URL: endpoint,
    BIND_HOST: "127.0.0.1",
    MINISTACK_HOST: "127.0.0.1",
    GATEWAY_PORT: new URL(endpoint).port,
    LAMBDA_EXECUTOR: "local",
    SFTP_ENABLED: "0",
    IOT_MTLS_ENABLED: "0",
    TMPDIR: folder,
  };
  const child = spawn(path.join(venv, "bin/ministack"), [], {
    cwd: folder,
    env,
    detached: true,
    stdio: ["ignore", log, log],
  });
  const stop = () => process.kill(-child.pid, "SIGKILL");
  await eventually(() => fetch(`${endpoint}/_ministack/health`)).catch((error) => {
    stop();
    throw error;
  });
  return { endpoint, stop, log: () => readFileSync(logFile, "utf8") };
}

/** The real CDK command line, kept from calling anywhere but the endpoint. */
export function cdk(args, endpoint, env) {
  return run(path.resolve("node_modules/.bin/cdk"), [...args, "--no-notices", "--no-version-reporting"], {
    env: {
      ...process.env,
      AWS_ENDPOINT_URL: endpoint,
      CDK_DISABLE_CLI_TELEMETRY: "true",
      CDK_DISABLE_VERSION_CHECK: "true",
      ...env,
    },
  });
}
