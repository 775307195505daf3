import path from "node:path";
import { expect } from "vitest";
import { startMapepire } from "../stand-ins/mapepire.ts";
import { message } from "../stand-ins/mapepire-job-log.ts";
import { configOf, PASSWORD, textsBelow } from "../support/databases.ts";
import { folderWith, runIn } from "../support/project.ts";
import { attributesOf, escapeXml, processOf, rtest, scenario } from "../support/xml.ts";

export const startSystem = (script) => startMapepire({ password: PASSWORD, libraries: ["BILL", "QGPL"], ...script });

export const connectionTo = ({ port, ca }, more) => ({
  type: "ibmi",
  server: "127.0.0.1",
  port,
  user: "tester",
  password: "env:IBMI_PASSWORD",
  tls: { ca },
  ...more,
});

export const cl = (command, attributes = {}, options = {}) =>
  processOf(`<cl${attributesOf({ connection: "ibmi", ...attributes })}>${escapeXml(command)}</cl>`, options);

export const call = (program, attributes, options) => cl(`CALL PGM(BILL/${program})`, attributes, options);
export const submit = (program, options) => call(program, { submit: true }, options);

export const POSTED = message("BIL0001", "COMPLETION", 0, "12 invoices were posted.");
export const UNBALANCED = message("BIL0040", "ESCAPE", 40, "The ledger does not balance.", "POST", "QCMD");

export const ENV = { IBMI_PASSWORD: PASSWORD };

export function projectOf(server, tests, { head, connection, connections, files, ...config } = {}) {
  return folderWith({
    ...files,
    ...configOf({ connections: { ibmi: connectionTo(server, connection), ...connections }, ...config }),
    "scenario.xml": scenario(tests, {}, head),
  });
}

/** Nothing that the run prints or keeps may hold the password. */
export async function runOn(server, tests, { env, ...options } = {}) {
  const folder = projectOf(server, tests, options);
  const run = await runIn(folder, [], { ...ENV, ...env });
  const kept = [run.stderr, ...textsBelow(path.join(folder, ".assay"))].join();
  for (const secret of Object.values({ ...ENV, ...env })) expect(kept).not.toContain(secret);
  return { ...run, folder };
}

/** Each case is [process, status, pattern of its message]. */
export async function expectProcesses(server, cases, options) {
  const run = await runOn(server, rtest("t", { processes: cases.map(([process]) => process) }), options);
  expect(run.processes).toHaveLength(cases.length);
  for (const [index, [process, status, pattern = /^$/]] of cases.entries()) {
    const { status: observed, message = "" } = run.processes[index];
    expect.soft({ status: observed, message }, process).toEqual({ status, message: expect.stringMatching(pattern) });
  }
  return run;
}

export const errorWith = (text) => ({ status: "error", message: expect.stringContaining(text) });
