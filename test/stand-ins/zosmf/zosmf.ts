import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { tmpdir } from "node:os";
import path from "node:path";
import { listen } from "../../rig/json-service.ts";
import { siteCertificates } from "./certificates.ts";
import { PROCEDURES } from "./cobol/build.ts";
import { codePage } from "./code-pages.ts";
import { describedDataSet, linesOf, recordsOf, splitName } from "./data-sets.ts";
import { db2Subsystem } from "./db2/database.ts";
import { cancel, release, submit } from "./jes.ts";
import { racf } from "./logins.ts";
import { handlerFor } from "./server.ts";

/** Starts a z/OS with z/OSMF on loopback. README.md has the options, and the subset that it serves. */
export async function startZosmf(options = {}) {
  const { user = "TESTER", password = "s3cret", revokeAfter = 3, tls = false, datasets = {} } = options;
  let scratch;
  const system = {
    page: codePage(options.codePage ?? 1047),
    logins: racf({ [user]: password }, revokeAfter),
    catalog: new Map(),
    jobs: [],
    requests: [],
    faults: [],
    programs: { ...options.programs },
    procedures: { ...PROCEDURES, ...options.procedures },
    layouts: { ...options.layouts },
    retcodes: { ...options.retcodes },
    db2: options.db2 && db2Subsystem(options.db2),
    scratch: () => (scratch ??= mkdtempSync(path.join(tmpdir(), "assay-zos-"))),
  };
  const define = (name, description) => system.catalog.set(name, describedDataSet(description, system.page));
  for (const [name, description] of Object.entries(datasets)) define(name, description);

  const { ca, ...identity } = tls ? siteCertificates(tls.names) : {};
  const server = tls ? createTlsServer(identity, handlerFor(system)) : createServer(handlerFor(system));
  const listening = await listen(server);
  const { port } = server.address();

  const records = (name) => {
    const { dsname, member } = splitName(name);
    return system.catalog.has(dsname) ? recordsOf(system.catalog.get(dsname), member) : undefined;
  };
  const text = (record) => system.page.decode(record).trimEnd();
  const { catalog, jobs, requests, programs, logins, db2 } = system;
  return {
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}`,
    port,
    user,
    password,
    ca,
    catalog,
    jobs,
    requests,
    programs,
    logins,
    statements: db2?.statements,
    define,
    records,
    lines: (name) => records(name)?.map(text),
    spool: (job, ddname, stepname) =>
      job.spool
        .filter((file) => file.ddname === ddname && (stepname ?? file.stepname) === file.stepname)
        .flatMap((file) => file.records.map(text)),
    inject: (fault) => void system.faults.push({ times: 1, after: 0, ...fault }),
    run: (jcl, symbols) => submit(system, linesOf(jcl), { owner: user, symbols }).ended,
    release: (job) => release(system, job),
    async close() {
      await Promise.all([listening.close(), ...jobs.map(cancel)]);
      await db2?.close();
      if (scratch) rmSync(scratch, { recursive: true, force: true });
    },
  };
}
