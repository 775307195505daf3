import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cobol, errorLike, hex, hostWith } from "../support/calls.ts";

const SUM = cobol("ADDUP", {
  storage: "01 NAME PIC X(8) VALUE 'RATE'.\n01 ASKED PIC 9 VALUE 0.\n01 GIVEN PIC 99.",
  linkage: "01 TOTALS.\nCOPY TOTALS.\n01 WIDE PIC X(2500).",
  using: "TOTALS WIDE",
  body: `PERFORM 2 TIMES
    ADD 1 TO ASKED
    CALL NAME USING ASKED GIVEN
    CANCEL NAME
    ADD GIVEN TO PACKED
    END-PERFORM
    CALL STATIC 'RATE' USING OMITTED GIVEN
    ADD GIVEN TO PACKED
    SUBTRACT 3 FROM ZONED NATIVE-ONE SMALL
    MOVE 'END' TO WIDE(2498:3)
    DISPLAY 'summed'`,
});
const TOTALS = ["PACKED PIC S999 COMP-3", "ZONED PIC S9", "NATIVE-ONE PIC S9(4) COMP-5", "SMALL PIC S99 COMP"]
  .map((item) => `           05 ${item}.\r\n`)
  .join("");
const answer = (digits, returnCode) => ({ writes: [{ parameter: 1, offset: 0, bytes: hex(digits) }], returnCode });
const RATE = { program: "RATE", parameters: [1, 2], answers: [answer("10", 0), answer("20", -300)] };
const ADDUP = {
  program: "ADDUP",
  areas: [
    { name: "TOTALS", bytes: "001c3101000001" },
    { name: "WIDE", bytes: "ff".repeat(2500) },
  ],
  stubs: [RATE],
};

test("stubs answer dynamic and static calls in order, from source or a library, and an edit is never missed", async () => {
  const source = "my $(touch x) sum.cbl";
  const call = hostWith({
    files: { [source]: SUM, "copy/totals.CPY": TOTALS, "lib/ADDUP.cbl": SUM, "lib/TOTALS.cpy": TOTALS },
  });
  const fromSource = { ...ADDUP, sources: [source], copybooks: ["copy"] };
  const returned = {
    backend: "gnucobol",
    kind: "returned",
    returnCode: -300,
    areas: [{ bytes: `051c${hex("K")}fefffffe` }, { bytes: "ff".repeat(2497) + hex("END") }],
    stubCalls: [
      { program: "RATE", parameters: [hex("1"), expect.any(String)] },
      { program: "RATE", parameters: [hex("2"), hex("10")] },
      { program: "RATE", parameters: [null, hex("20")] },
    ],
    log: expect.stringContaining("summed"),
  };
  expect(await call(fromSource)).toMatchObject(returned);
  expect((await call({ ...fromSource, stubs: [{ ...RATE, used: 7 }] })).areas[0].bytes).toMatch(/^061c/);
  expect(readdirSync(path.join(call.runFolder, "compiled")).filter((name) => name.endsWith(".o"))).toHaveLength(1);
  writeFileSync(path.join(call.folder, "copy/totals.CPY"), TOTALS.replace("S999", "S99V9"));
  expect((await call(fromSource)).areas[0].bytes).toMatch(/^501c/);
  expect(readdirSync(call.folder).sort()).toEqual(["copy", "lib", source]);

  execFileSync("cobc", ["-m", "-std=ibm", "-fsign=EBCDIC", "ADDUP.cbl"], { cwd: path.join(call.folder, "lib") });
  expect(await call({ ...ADDUP, libraries: ["lib"] })).toMatchObject(returned);
  writeFileSync(path.join(call.folder, "ADDUP.so"), "old");
  expect(await call({ ...ADDUP, libraries: ["lib"] })).toMatchObject(
    errorLike(/ADDUP.so beside the scenario would hide/),
  );
});

test("pointers are null, lead to areas, or are assigned by the program", async () => {
  const source = cobol("POINT", {
    storage: "01 OWN PIC X(3) VALUE 'own'.",
    linkage: "01 PS.\n05 P POINTER OCCURS 4.\n01 TARGET PIC X(2).",
    using: "PS",
    body: "SET ADDRESS OF TARGET TO P(1)\nIF P(2) = NULL MOVE 'ok' TO TARGET END-IF\nSET P(3) TO ADDRESS OF OWN",
  });
  const pointers = [{ to: "area", area: "T" }, { to: "null" }, ...Array(2).fill({ to: "assigned", length: 3 })];
  const { areas } = await hostWith({ files: { "p.cbl": source } })({
    program: "POINT",
    sources: ["p.cbl"],
    areas: [
      { name: "T", bytes: "0000", use: { kind: "pointed" } },
      { name: "PS", bytes: "ff".repeat(32), pointers: pointers.map((one, at) => ({ ...one, offset: 8 * at })) },
    ],
  });
  expect(areas[0].bytes).toBe(hex("ok"));
  expect(areas[1]).toEqual({
    name: "PS",
    bytes: "00".repeat(32),
    pointers: [
      { offset: 0, to: "area", area: "T" },
      { offset: 8, to: "null" },
      { offset: 16, to: "elsewhere", bytes: hex("own") },
      { offset: 24, to: "null" },
    ],
  });
});

test("a program that does not return is an abend, and what says nothing of the program is an error", async () => {
  const source = cobol("ODD", {
    storage: "01 PACKED PIC S9 COMP-3.\n01 RAW REDEFINES PACKED PIC X.\n01 TWO PIC XX.",
    linkage: "01 HOW.\n05 WAY PIC X.\n05 BEYOND PIC X.\n01 NOWHERE PIC X.",
    using: "HOW",
    body: `EVALUATE WAY
      WHEN 'S' CALL 'RATE' USING WAY TWO STOP RUN
      WHEN 'D' MOVE 'z' TO RAW ADD PACKED TO RETURN-CODE
      WHEN 'N' MOVE 'x' TO NOWHERE
      WHEN 'M' CALL 'ABSENT-ONE'
      WHEN 'O' MOVE 'x' TO BEYOND
      WHEN 'T' CALL 'RATE' USING WAY WAY
      WHEN 'C' PERFORM UNTIL WAY = 'x' CALL 'RATE' USING WAY TWO
      END-PERFORM
      WHEN 'L' CALL 'C$SLEEP' USING 600
      END-EVALUATE`,
  });
  const call = hostWith({ files: { "odd.cbl": source, "bad.cbl": cobol("ODD", { body: "MOVE 1 TO NOTHING-HERE" }) } });
  const odd = (way, more, limits) =>
    call(
      { program: "ODD", sources: ["odd.cbl"], areas: [{ name: "HOW", bytes: hex(way) }], stubs: [RATE], ...more },
      limits,
    );
  expect(await odd("S")).toMatchObject({ kind: "abend", code: "STOP RUN", stubCalls: [{ program: "RATE" }] });
  expect(await odd("D")).toMatchObject({
    kind: "abend",
    code: "RUNTIME ERROR",
    message: expect.stringMatching(/not numeric/),
  });
  expect(await odd("N")).toMatchObject({ kind: "abend", code: expect.stringMatching(/SIGSEGV|RUNTIME ERROR/) });
  expect(await odd("M")).toMatchObject(errorLike(/ABSENT-ONE was not found. Stub it/));
  expect(await odd("O")).toMatchObject(errorLike(/wrote beyond the 1 bytes of HOW/));
  expect(await odd("T")).toMatchObject(errorLike(/RATE was called with 1 bytes as parameter 2/));
  expect(await odd("C")).toMatchObject(errorLike(/limit of 30000 blocks/));
  expect(await odd("L", {}, { timeoutSeconds: 0.5 })).toMatchObject({ ending: "timed-out" });
  expect(await odd("L", {}, { signal: AbortSignal.timeout(300) })).toMatchObject({ ending: "stopped" });
  const errors = [
    [{ sources: ["bad.cbl"] }, /bad.cbl does not compile: .*bad.cbl:\d+: error: 'NOTHING-HERE'/],
    [{ sources: ["none.cbl"] }, /none.cbl/],
    [{ copybooks: ["none"] }, /no folder none/],
    [{ program: "EVEN" }, /no program EVEN in odd.cbl, only ODD/],
    [{ sources: [], libraries: ["."] }, /the program ODD was not found/],
    [{ program: "A'. STOP RUN" }, /must be 1 to 30 letters/],
    [{ stubs: [{ ...RATE, parameters: [1, 1] }] }, /lies outside its parameter 2/],
    [{ areas: [{ name: "E", bytes: "00", use: { kind: "twa" } }] }, /GnuCOBOL back end does not support a TWA/],
  ];
  for (const [more, message] of errors) expect(await odd("-", more)).toMatchObject(errorLike(message));
});

test("the host's policy decides whether cobc runs, and a host without it says so", async () => {
  const [files, sum] = [{ "a.cbl": SUM }, { ...ADDUP, sources: ["a.cbl"] }];
  expect(await hostWith({ files, policy: { programs: [] } })(sum)).toMatchObject(errorLike(/refuses to run .*cobc/));
  expect(await hostWith({ files, policy: { read: [] } })(sum)).toMatchObject(errorLike(/refuses to read .*a.cbl/));
  vi.stubEnv("PATH", "");
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await hostWith({ files })(sum)).toMatchObject(errorLike(/cobc is not on the host's PATH/));
});
