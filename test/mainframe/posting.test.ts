import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CONFIG, startRig } from "../rig/rig.ts";
import { codePage } from "../stand-ins/zosmf/code-pages.ts";
import { statuses } from "../support/sources.ts";
import { install, zosmfWith } from "../support/zosmf.ts";

const read = (name) => readFileSync(path.join(import.meta.dirname, "posting", name), "utf8");

const account = (id, name, opening) =>
  Buffer.concat([codePage(1047).encode(`${id}${name}`.padEnd(26)), Buffer.from(`${opening}00000000000c0000`, "hex")]);
const ACCOUNTS = Buffer.concat([
  account(100001, "Zoë Marsh", "00000052000c"),
  account(100002, "Ivo Brandt [joint]", "00000001250d"),
  account(100003, "Ana Pereira", "99999999000c"),
  account(100004, "Dormant Ltd", "00000000000c"),
]);
const LAYOUT = "text 26, packed 6, packed 6, binary 2";
/** Without its sign, the working field turns a debit into a credit. */
const withFault = (source) => source.replace(/(01 {2}AMOUNT +PIC )S/, "$1");

test("on AWS, a posting job passes through a gateway, and a planted fault fails its sum rule and its report", async () => {
  const zos = await zosmfWith({ tls: true, layouts: { ACCOUNTS: LAYOUT, POSTED: LAYOUT } });
  const login = { server: "127.0.0.1", port: zos.port, user: zos.user, password: "ssm:/assay/zos" };
  const connections = { zos: { type: "zosmf", ...login, tls: { ca: zos.ca }, via: "next" } };
  const rig = await startRig({ config: { ...CONFIG, connections } });
  rig.ssm.parameters = { "/assay/zos": zos.password };
  await rig.upload({ "scenarios/bank/accounts.dat": ACCOUNTS });
  for (const name of ["trans.txt", "post.jcl", "ACCOUNT.cpy", "TRANS.cpy", "journal.txt"]) {
    await rig.upload({ [`scenarios/bank/${name}`]: read(name) });
  }
  async function post(source) {
    await install(zos, "BANK.LOAD", { POST: source }, { ACCOUNT: read("ACCOUNT.cpy"), TRANS: read("TRANS.cpy") });
    const result = await rig.run({ "scenarios/bank/scenario.xml": read("scenario.xml") });
    return { result, ...result.tests[0] };
  }

  zos.inject({ method: "GET", path: /restjobs/, status: 503 });
  zos.inject({ method: "GET", path: /BANK\.POSTED$/, cut: true });
  const right = await post(read("POST.cbl"));
  expect(statuses([right.result, ...right.processes, ...right.checks])).toEqual(Array(4).fill("passed"));
  expect(String(Buffer.from(await rig.objects.read(right.processes[0].log)))).toContain("POSTING  ENDED - RC=0000");

  const wrong = await post(withFault(read("POST.cbl")));
  expect(statuses([wrong.result, ...wrong.processes, ...wrong.checks])).toEqual([
    "failed",
    "passed",
    "failed",
    "failed",
  ]);
  const [{ rules }, report] = wrong.checks;
  expect(rules).toMatchObject([
    { id: "movementIsTheSum", examined: 4, violations: 1 },
    { id: "everyPostingCounts", examined: 4, violations: 0 },
  ]);
  expect(rules[0].samples[0].values.map(({ value }) => value)).toEqual(["345.99", "100002", "254.01"]);
  expect(report.samples.map(({ lines }) => lines[0].observed.text.replace(/ +/g, " "))).toEqual([
    "100002 Ivo Brandt [joint] 345.99",
    "TOTAL 1,597.29",
  ]);

  // The cut body was fetched again, and the 503 brought no second job.
  expect(zos.requests.filter(({ path }) => path.endsWith("/BANK.POSTED"))).toHaveLength(3);
  expect(zos.requests.filter(({ status }) => status === 503)).toHaveLength(1);
  expect(zos.jobs.map(({ jobname }) => jobname)).toEqual(["BUILD", "POSTING", "BUILD", "POSTING"]);
  expect(new Set(rig.ssm.commands.map(({ host }) => host.id))).toEqual(new Set(CONFIG.hosts.next.instances));
  expect(JSON.stringify([right.result, wrong.result, rig.logs])).not.toContain(zos.password);
});
