import { get } from "node:https";
import { expect, test } from "vitest";
import { jobOf, zosmfWith } from "../support/zosmf.ts";

// What the Zowe SDK does not send, or hangs on.

const CSRF = { "x-csrf-zosmf-header": "true" };
const call = (zos, path, { headers, ...request } = {}) =>
  fetch(`${zos.url}/zosmf/${path}`, {
    ...request,
    headers: { ...CSRF, authorization: `Basic ${btoa(`${zos.user}:${zos.password}`)}`, ...headers },
  });

test("a job is found by its user correlator, and gives step data", async () => {
  const zos = await zosmfWith({ programs: { WARN: () => 4 } });
  const submit = (correlator) =>
    call(zos, "restjobs/jobs", {
      method: "PUT",
      headers: { "content-type": "text/plain", "x-ibm-user-correlator": correlator },
      body: jobOf("//A EXEC PGM=WARN\n//B EXEC PGM=WARN,COND=(0,NE)"),
    });
  expect([(await submit("MINE")).status, (await submit("OTHER")).status, (await submit("1-x")).status]).toEqual([
    201, 201, 400,
  ]);
  const found = await (await call(zos, "restjobs/jobs?user-correlator=MINE")).json();
  expect(found).toMatchObject([{ jobid: "JOB00101" }]);
  const job = await (await call(zos, `${found[0].url.split("/zosmf/")[1]}?step-data=Y`)).json();
  expect(job["step-data"]).toMatchObject([
    { "step-name": "A", "program-name": "WARN", completion: "CC 0004" },
    { "step-name": "B", completion: "FLUSH" },
  ]);
});

test("records are written whole, a cut body is an error, and other requests are refused", async () => {
  const zos = await zosmfWith({ datasets: { "A.V": { recfm: "VB", lrecl: 20 } } });
  const headers = { "x-ibm-data-type": "record" };
  const write = (hex) => call(zos, "restfiles/ds/A.V", { method: "PUT", headers, body: Buffer.from(hex, "hex") });
  expect([(await write("00000002c1c200000001c3")).status, (await write("00000002c1")).status]).toEqual([204, 400]);
  expect(zos.lines("A.V")).toEqual(["AB", "C"]);

  zos.inject({ cut: true, after: 1 });
  const read = async () => (await (await call(zos, "restfiles/ds/A.V", { headers })).arrayBuffer()).byteLength;
  expect(await read()).toBe(11);
  await expect(read()).rejects.toThrow("terminated");
  expect((await fetch(`${zos.url}/zosmf/restjobs/jobs`)).status).toBe(403);
  expect(await (await call(zos, "restfiles/fs/etc")).json()).toMatchObject({
    message: "The simulator lacks GET /zosmf/restfiles/fs/etc",
  });
});

test("the certificate is good with the site's authority, for its own names only", async () => {
  const info = ({ url, ca }) =>
    new Promise((resolve) => {
      get(`${url}/zosmf/info`, { ca, headers: CSRF }, (reply) => resolve(reply.resume().statusCode)).on(
        "error",
        ({ code }) => resolve(code),
      );
    });
  expect(await info(await zosmfWith({ tls: true }))).toBe(200);
  expect(await info(await zosmfWith({ tls: { names: ["mvs.invalid"] } }))).toBe("ERR_TLS_CERT_ALTNAME_INVALID");
});
