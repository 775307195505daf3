import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { paginateScan } from "@aws-sdk/client-dynamodb";
import { expect, test } from "vitest";
import { CONFIG, startRig } from "../rig/rig.ts";
import { rtest, scenario } from "../support/xml.ts";
import { jobOf } from "../support/zosmf.ts";
import { connectionTo, hasLine, job, lineCount, onZos, PASSWORD, selects, startZos, upload, verdicts } from "./zos.ts";

test("on AWS, a gateway does the work within its policy, and no secret is stored or logged", async () => {
  const programs = { TELL: (step) => step.print("OUT", [` PASSWORD=${PASSWORD}`]) };
  const zos = await startZos({ tls: true, programs, db2: {} });
  const connections = {
    zos: connectionTo(zos, { password: "ssm:/assay/zos", via: "next" }),
    wrong: connectionTo(zos, { user: "OTHER", password: "ssm:/assay/zos" }),
  };
  const rig = await startRig({ config: { ...CONFIG, connections } });
  rig.ssm.parameters["/assay/zos"] = PASSWORD;

  const posting = job({
    id: "p",
    jcl: "../jcl/tell.jcl",
    children: upload({ file: "in.txt", dataset: "A.IN", allocate: true }),
  });
  const refused = job({ connection: "wrong", jcl: "../jcl/tell.jcl" });
  const files = {
    "scenarios/jcl/tell.jcl": jobOf("//S1 EXEC PGM=TELL\n//IN DD DISP=SHR,DSN=A.IN\n//OUT DD SYSOUT=*"),
    "scenarios/z/in.txt": "one\ntwo\n",
    "scenarios/z/s.xml": scenario([
      rtest("works", {
        processes: [posting],
        checks: [
          hasLine({ process: "p", dd: "OUT" }, "PASSWORD=***"),
          lineCount(onZos("A.IN"), 2),
          selects("SELECT 1.50 AS observedvalue FROM SYSIBM.SYSDUMMY1", "1.50"),
        ],
      }),
      rtest("refused", {
        processes: [refused, refused],
        checks: [selects("SELECT 1 FROM T", 1, { connection: "wrong" })],
      }),
    ]),
  };
  const result = await rig.run(files);
  expect(result.tests.map(({ processes, checks }) => verdicts([...processes, ...checks]))).toEqual([
    Array(4).fill("passed"),
    Array(3).fill(expect.stringMatching(/^error: .*refused the user OTHER/)),
  ]);
  expect(zos.logins.refused).toBe(1);
  expect(rig.ssm.commands.map(({ host }) => host.id)).toEqual(["mi-0123456789abcdef0", "i-0000000a", "i-0000000a"]);

  const stored = [...rig.logs, JSON.stringify(rig.ssm.commands.map(({ child: _, ...command }) => command))];
  for (const { key } of await rig.objects.list("runs/")) stored.push(String(Buffer.from(await rig.objects.read(key))));
  for await (const { Items } of paginateScan({ client: rig.clients.dynamo }, { TableName: rig.deployment.table })) {
    stored.push(JSON.stringify(Items));
  }
  expect(stored.join()).toContain("ssm:/assay/zos");
  for (const secret of [PASSWORD, btoa(`TESTER:${PASSWORD}`)]) expect(stored.join()).not.toContain(secret);

  const home = rig.ssm.homeOf(rig.ssm.commands[0].host);
  mkdirSync(home, { recursive: true });
  writeFileSync(path.join(home, "policy.json"), '{"secrets": []}', { mode: 0o644 });
  const sent = zos.requests.length;
  const limited = await rig.run({ "scenarios/z/s.xml": scenario(rtest("limited", { processes: [posting] })) });
  expect(limited.tests[0].processes[0].message).toMatch(/policy .* refuses to use ssm:\/assay\/zos/);
  expect(zos.requests).toHaveLength(sent);
});
