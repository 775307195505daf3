import { folderWith, runIn } from "../support/project.ts";
import { attributesOf, check, escapeXml, rtest, scenario } from "../support/xml.ts";
import { zosmfWith } from "../support/zosmf.ts";

export const PASSWORD = "Pa55&w0rd/x";
export const ENV = { ZOS_PASSWORD: PASSWORD };
export const SUBMIT = { method: "PUT", path: /restjobs\/jobs$/ };

export const startZos = (options) => zosmfWith({ password: PASSWORD, ...options });

export const connectionTo = (zos, more = {}) => ({
  type: "zosmf",
  server: "127.0.0.1",
  port: zos.port,
  user: zos.user,
  password: "env:ZOS_PASSWORD",
  tls: zos.ca ? { ca: zos.ca } : false,
  jobCard: "//ASSAYQ JOB (ACCT),'ASSAY',CLASS=A",
  db2: { subsystem: "DB2A", libraries: [] },
  ...more,
});

export const projectFor = (zos, tests, { files, connection, connections } = {}) =>
  folderWith({
    "assay.config.json": JSON.stringify({ connections: { zos: connectionTo(zos, connection), ...connections } }),
    "scenario.xml": scenario([tests].flat().map((test, index) => rtest(`t${index}`, test))),
    ...files,
  });

export const runOn = (zos, tests, options) => runIn(projectFor(zos, tests, options), [], options?.env ?? ENV);

/** A process. `text` is its inline JCL. */
export function job({ text, children = "", parameters = {}, expectedstatus, id, timeout, copylogto, ...attributes }) {
  const symbols = Object.entries(parameters).map(([name, value]) => `<parameter${attributesOf({ name, value })}/>`);
  return [
    `<process${attributesOf({ id, timeout, copylogto })}><job${attributesOf({ connection: "zos", ...attributes })}>`,
    text === undefined ? "" : `<jcl>${escapeXml(text)}</jcl>`,
    `${children}</job>`,
    expectedstatus ? `<expectedstatus>${expectedstatus}</expectedstatus>` : "",
    `<parameterCollection>${symbols.join("")}</parameterCollection></process>`,
  ].join("");
}

export const upload = (attributes) => `<upload${attributesOf(attributes)}/>`;
export const hasLine = (source, line) => check({ type: "logfile", ...source }, "eq", line);
export const onZos = (dataset, more) => ({ connection: "zos", dataset, ...more });
export const lineCount = (source, count) =>
  check({ type: "datafile", format: "TEXTLINE", request: "featuresCount()", ...source }, "eq", count);
export const selects = (dbrequest, value, more) =>
  check(
    { type: "database", connection: "zos", dbrequest, ...more },
    value === null ? "null" : "eq",
    value ?? undefined,
  );

export const verdicts = (items) =>
  items.map(({ status, message }) => (message && status !== "passed" ? `${status}: ${message}` : status));
export const submits = (zos) => zos.requests.filter(({ method, path }) => method === "PUT" && SUBMIT.path.test(path));
