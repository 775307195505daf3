import { onTestFinished } from "vitest";
import { startCics } from "../stand-ins/cics.ts";

/** A bridge that stops when the test ends. `connection` goes into the configuration, and `env` into the environment. */
export async function cicsWith(options) {
  const cics = await startCics(options);
  onTestFinished(cics.close);
  const { port, user, region, ca, password } = cics;
  const login = { server: "127.0.0.1", port, user, password: "env:CICS_PASSWORD", tls: ca ? { ca } : false };
  return Object.assign(cics, { connection: { type: "cics", ...login, region }, env: { CICS_PASSWORD: password } });
}
