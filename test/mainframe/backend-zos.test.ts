import { expect, test } from "vitest";
import { cobol, errorLike, hostWith } from "../support/calls.ts";
import { folderWith, runIn } from "../support/project.ts";
import { processOf, rtest, scenario } from "../support/xml.ts";
import { install, staysActive, zosmfWith } from "../support/zosmf.ts";

const PRICE = cobol("PRICE", {
  storage: "01 FACTOR PIC 9.\n01 CARD PIC X(80).",
  linkage: "01 ITEM.\n05 WAY PIC X.\n05 AMOUNT PIC S999 COMP-3.",
  using: "ITEM",
  body: `IF WAY = 'S' STOP RUN END-IF
    IF WAY = 'M' CALL 'MISSING' END-IF
    CALL 'RATE' USING FACTOR
    MULTIPLY FACTOR BY AMOUNT
    ACCEPT CARD
    DISPLAY 'READ ' CARD`,
});
const RATE = cobol("RATE", { linkage: "01 FACTOR PIC 9.", using: "FACTOR", body: "MOVE 2 TO FACTOR" });
const layout = (text) => (text[0] === "A" ? "text 25, packed 2" : "text 24");

test("a generated job calls the load module in EBCDIC, tells each ending apart, and leaves no data set", async () => {
  const zos = await zosmfWith({
    layouts: { ASSAYIN: layout, ASSAYOUT: layout },
    programs: { PREPARE: () => ({ rc: 0, output: { CARDS: ["PREPARED"] } }), BAD: () => 8, LOOP: staysActive },
  });
  await install(zos, "PAY.LOAD", { PRICE, RATE });
  const names = [...zos.catalog.keys()];
  const login = { type: "zosmf", server: "127.0.0.1", port: zos.port, user: zos.user, password: "env:P", tls: false };
  const call = hostWith({ connections: { zos: { ...login, jobCard: "//CALL JOB (ACCT),CLASS=A" }, bare: login } });
  const price = (bytes, backend, more, limits) =>
    call(
      {
        program: "PRICE",
        libraries: ["PAY.LOAD"],
        backend: { kind: "zos", connection: "zos", ...backend },
        areas: [{ name: "ITEM", bytes }],
        ...more,
      },
      limits,
    );
  const stubs = [
    {
      program: "RATE",
      parameters: [1],
      answers: [{ writes: [{ parameter: 0, offset: 0, bytes: "f7" }], returnCode: 4 }],
    },
  ];
  const prepared = {
    preStep: "//PREP EXEC PGM=PREPARE\n//CARDS DD DSN=&&CARDS,DISP=(NEW,PASS)",
    dd: "//SYSIN DD DSN=&&CARDS,DISP=(OLD,DELETE)",
  };
  expect(await price("c1012d", prepared, { stubs })).toMatchObject({
    backend: "zos",
    kind: "returned",
    returnCode: 4,
    areas: [{ bytes: "c1084d" }],
    stubCalls: [{ program: "RATE", parameters: [expect.stringMatching(/^..$/)] }],
    log: expect.stringContaining("READ PREPARED"),
  });
  expect(await price("c1012d")).toMatchObject({ areas: [{ bytes: "c1024d" }], returnCode: 0, stubCalls: [] });
  expect(await price("c1ffff")).toMatchObject({ kind: "abend", code: "S0C7" });
  expect(await price("e2000c")).toMatchObject({ kind: "abend", code: "STOP RUN" });
  expect(await price("d4000c")).toMatchObject(errorLike(/CEE3501S/));
  expect(await price("c1000c", {}, { program: "NONE" })).toMatchObject(
    errorLike(/step ASSAYDRV.LKED ended with CC 0012/),
  );
  expect(await price("c1000c", { preStep: "//PREP EXEC PGM=BAD" })).toMatchObject(
    errorLike(/step PREP ended with CC 0008/),
  );
  const looping = await price("c1000c", { preStep: "//PREP EXEC PGM=LOOP" }, {}, { timeoutSeconds: 1 });
  expect(looping).toMatchObject({ ending: "timed-out" });
  await zos.jobs.at(-1).ended;
  expect([...zos.catalog.keys()]).toEqual(names);

  const submitted = zos.jobs.length;
  const refusals = [
    [{ connection: "bare" }, {}, /needs "jobCard"/],
    [{ dd: "//STEPLIB DD DISP=SHR,DSN=OTHER.LOAD" }, {}, /cannot name STEPLIB/],
    [{ dd: "//MORE EXEC PGM=BAD" }, {}, /cannot hold a step/],
    [{ preStep: "//SECOND JOB" }, {}, /cannot start or end a job/],
    [{}, { libraries: ["PAY.LOAD,DISP=OLD"] }, /is not a data set's name/],
    [
      {},
      { areas: [{ name: "Q", bytes: "00", use: { kind: "queue", input: "Q" } }] },
      /does not support temporary storage/,
    ],
  ];
  for (const [backend, more, message] of refusals)
    expect(await price("c1", backend, more)).toMatchObject(errorLike(message));
  expect(zos.jobs).toHaveLength(submitted);
});

test("one scenario gets the same verdicts from z/OS and from GnuCOBOL, whose source was saved on Windows", async () => {
  const zos = await zosmfWith({ layouts: { ASSAYIN: layout, ASSAYOUT: layout } });
  await install(zos, "PAY.LOAD", { PRICE, RATE });
  const login = { type: "zosmf", server: "127.0.0.1", port: zos.port, user: zos.user, password: "env:P", tls: false };
  const body = `<set field="AMOUNT" value="-12"/>${[-24, -25].map((value) => `<assert field="AMOUNT" comparator="eq" expectedvalue="${value}"/>`).join("")}`;
  const backends = ['backend="zos" connection="zos" libraries="PAY.LOAD"', 'sources="rate.cbl"'];
  const folder = folderWith({
    "assay.config.json": JSON.stringify({ connections: { zos: { ...login, jobCard: "//CALL JOB (ACCT),CLASS=A" } } }),
    "price.cbl": `\uFEFF${PRICE.replaceAll("\n", "\r\n")}`,
    "rate.cbl": RATE,
    "scenario.xml": scenario(
      backends.map((backend, at) =>
        rtest(`t${at}`, {
          processes: [processOf(`<component program="PRICE" source="price.cbl" ${backend}>${body}</component>`, {})],
        }),
      ),
    ),
  });
  const { processes, checks } = await runIn(folder, [], { P: zos.password });
  expect(processes).toMatchObject([{ status: "passed" }, { status: "passed" }]);
  expect(checks.map(({ status }) => status)).toEqual(["passed", "failed", "passed", "failed"]);
});
