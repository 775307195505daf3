import { expect, test } from "vitest";
import { connection } from "../../lib/config/connection-schema.ts";
import { pingAll } from "../../lib/doctor/ping.ts";
import { errorLike, hostWith } from "../support/calls.ts";
import { cicsWith } from "../support/cics.ts";

const programs = {
  TURN({ commarea, eib, twa, log }) {
    commarea.reverse();
    twa?.fill(eib[0]);
    log("turned by s3cret");
  },
  MOVE({ containers, queues, channel, encode }) {
    containers.set("OUT1234", Buffer.concat([containers.get("IN.TES"), encode(channel)]));
    queues.set("PAY100001234", queues.get("QPA").toReversed());
  },
  DIE: () => ({ abend: "ASRA" }),
  LINKS: () => ({ abend: "AEI0" }),
  WAIT: () => new Promise(() => {}),
};
const area = (name, bytes, use) => ({ name, bytes, use });
const COMMAREA = [area("C", "c1c2")];

async function region(options, settings, password) {
  const cics = await cicsWith({ programs, ...options });
  const call = hostWith({ connections: { cics: { ...cics.connection, ...settings } }, password });
  const link = (program, areas = COMMAREA, { backend, limits, ...more } = {}) =>
    call({ program, areas, backend: { kind: "cics", connection: "cics", ...backend }, ...more }, limits);
  return { cics, link };
}

test("the COMMAREA, EIB, TWA, containers and queues go there and back over TLS", async () => {
  const { cics, link } = await region({ tls: true }, { encoding: "IBM037" });
  const queue = { kind: "queue", input: "Q&{tran2}", output: "&{tran4}&{task8}" };
  const moved = await link(
    "MOVE",
    [
      area("A", "c1", { kind: "container", type: "char", input: "IN.&{user3}", output: "OUT&{task4}" }),
      area("B", "00", { kind: "container", type: "bit", output: "NEVER" }),
      area("Q1", "01", queue),
      area("Q2", "0202", queue),
    ],
    { backend: { channel: "CH", transaction: "PAY1" } },
  );
  expect(moved.areas).toMatchObject([{ bytes: "c1c3c8" }, { isAbsent: true }, { bytes: "0202" }, { bytes: "01" }]);
  expect(cics.requests[0].body).toMatchObject({ program: "MOVE", region: "CICSTEST", user: "TESTER", ccsid: 37 });

  const longest = `${"00".repeat(32_762)}ff`;
  const turned = await link("TURN", [
    area("E", "07".repeat(85), { kind: "eib" }),
    area("C", longest),
    area("T", "0000", { kind: "twa" }),
  ]);
  expect(turned).toMatchObject({
    backend: "cics",
    kind: "returned",
    log: expect.stringMatching(/^turned by (?!s3cret)/),
  });
  expect(turned.areas.slice(1)).toMatchObject([{ bytes: `ff${"00".repeat(32_762)}` }, { bytes: "0707" }]);
});

test("only the program's own abend is an abend, and no call is sent twice", async () => {
  const { cics, link } = await region();
  expect(await link("DIE")).toMatchObject({ kind: "abend", code: "ASRA" });
  expect(await link("LINKS")).toMatchObject(errorLike(/AEI0/));
  expect(await link("NONE")).toMatchObject(errorLike(/PGMIDERR \(RESP 27, RESP2 1\)/));
  const faults = [
    [{ loseReply: true }, /not known whether TURN ran, and the call was not sent again/],
    [{ status: 503 }, /not sent again: the bridge answered 503/],
    [{ status: 403 }, /^the bridge answered 403/],
    [{ rewrite: (reply) => ({ ...reply, commarea: "c1" }) }, /another length/],
    [{ rewrite: (reply) => ({ ...reply, resp: undefined }) }, /breaks the protocol at "resp"/],
    [{ rewrite: (reply) => ({ ...reply, id: "earlier" }) }, /another call/],
  ];
  for (const [fault, message] of faults) {
    cics.faults.push(fault);
    expect(await link("TURN")).toMatchObject(errorLike(message));
  }
  expect(cics.requests).toHaveLength(3 + faults.length);
  expect(await link("WAIT", COMMAREA, { limits: { timeoutSeconds: 0.1 } })).toMatchObject({ ending: "timed-out" });
});

test("what CICS cannot do is refused by name, before anything is sent", async () => {
  const { cics, link } = await region();
  const container = (input) => [area("A", "00", { kind: "container", type: "bit", input })];
  const channel = { backend: { channel: "CH" } };
  const refusals = [
    [COMMAREA, { stubs: [{ program: "RATE", parameters: [], answers: [] }] }, /CICS back end does not support stubs/],
    [[{ ...COMMAREA[0], pointers: [{ offset: 0, to: "null" }] }], {}, /does not support pointers/],
    [[...COMMAREA, area("D", "00")], {}, /more than one COMMAREA/],
    [[area("C", "00".repeat(32_764))], {}, /32763/],
    [COMMAREA, channel, /never both/],
    [container("IN"), {}, /need a channel/],
    [container("&{task9}"), channel, /symbol that is unknown/],
    [container("NINECHARS&{user8}"), channel, /more than 16/],
  ];
  for (const [areas, more, message] of refusals)
    expect(await link("TURN", areas, more)).toMatchObject(errorLike(message));
  expect(cics.requests).toEqual([]);
});

test("a refused password is sent once, and none goes to a server that is not trusted", async () => {
  const { cics, link } = await region({}, {}, "wrong");
  expect(await link("TURN")).toMatchObject(errorLike(/refused the user TESTER/));
  expect(await link("TURN")).toMatchObject(errorLike(/not tried again/));
  expect(cics.refused).toBe(1);
  const untrusted = await region({ tls: true }, { tls: true });
  expect(await untrusted.link("TURN")).toMatchObject(errorLike(/tls.ca/));
  expect(untrusted.cics.requests).toEqual([]);
});

test("the doctor asks the bridge for its region", async () => {
  const { cics } = await region();
  const [right, wrong] = ["CICSTEST", "CICSPROD"].map((name) => connection.parse({ ...cics.connection, region: name }));
  const findings = (await pingAll({ right, wrong }, async () => cics.password, "")).map((one) => JSON.stringify(one));
  expect(findings).toEqual([expect.stringContaining("answers TESTER"), expect.stringContaining("and not CICSPROD")]);
});
