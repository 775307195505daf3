import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { expect } from "vitest";
import { folderWith, runIn } from "./project.ts";
import { check, rtest, scenario } from "./xml.ts";

export const PASSWORD = "c0rrect h&rse 'staple'";

export const on = (connection, dbrequest, more) => ({ type: "database", connection, dbrequest, ...more });

export const login = (type, port, more) => ({
  type,
  server: "127.0.0.1",
  port,
  database: "gis",
  user: "tester",
  password: "env:DB_PASSWORD",
  ...more,
});

export const configOf = (config) => ({ "assay.config.json": JSON.stringify(config) });

/** A port of this machine on which nothing listens. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export const checksOf = (cases) => cases.map(([source]) => check(source, "noeq", "nothing like it"));

/** Each case is [source, expected]: the observed value, or part of the check's result. */
export function expectCases(checks, cases) {
  expect(checks).toHaveLength(cases.length);
  for (const [index, [source, expected]] of cases.entries()) {
    const wanted = expected !== null && typeof expected === "object" ? expected : { observed: expected };
    expect.soft(checks[index], `${JSON.stringify(source)} ${checks[index].message}`).toMatchObject(wanted);
  }
}

export function textsBelow(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(path.join(entry.parentPath, entry.name), "utf8"));
}

/** Runs the cases as one scenario. Nothing that the run prints or keeps may hold the password. */
export async function expectQueried(connections, cases, { files, args, env } = {}) {
  const folder = folderWith({
    ...files,
    ...configOf({ connections }),
    "scenario.xml": scenario(rtest("queries", { checks: checksOf(cases) })),
  });
  const { checks, stderr } = await runIn(folder, args, { DB_PASSWORD: PASSWORD, ...env });
  expectCases(checks, cases);
  expect([stderr, ...textsBelow(path.join(folder, ".assay"))].join()).not.toContain(PASSWORD);
}
