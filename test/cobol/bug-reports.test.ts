import { expect, test } from "vitest";
import { count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { bytes, cobol, decode, placesIn, shapeFrom } from "./copybooks.ts";

test("a hexadecimal float is not four times too big, and keeps its sign (cobrix #853)", () => {
  expect(["41480000", "C13C0000", "41280000"].map((hex) => decode("COMP-1", hex))).toEqual(["4.5", "-3.75", "2.5"]);
});

test("P after V scales a packed decimal (cobrix #837)", () => {
  expect(decode("PIC SVPP9(5) COMP-3", "06547C")).toBe("0.0006547");
});

test("SYNC within OCCURS pads each entry (TypeCobol #2815)", () => {
  const text = "01 R. 05 T OCCURS 2. 10 A PIC X. 10 B PIC S9(9) COMP SYNC. 10 C PIC X(6). 05 Z PIC X.";
  expect(placesIn(text)).toBe("A(1)@0+1 B(1)@4+4 C(1)@8+6 A(2)@16+1 B(2)@20+4 C(2)@24+6 Z@32+1");
});

test("a picture may end in PPPV, takes its group's usage, and stores no P (cobrix #669)", () => {
  const [{ storage }] = shapeFrom("01 R. 05 G COMP-3. 10 A PIC S9(7)PPPV.").fields;
  expect(storage).toMatchObject({ kind: "packed", size: 4 });
  expect(decode("PIC S9(7)PPPV COMP-3", "1234567d")).toBe("-1234567000");
});

test("a field after a table of varying size follows its count, unless the table is padded (cobrix #668)", async () => {
  const [exact, padded] = [cobol("r.cpy", { recfm: "V" }), cobol("r.cpy", { recfm: "V", odo: "padded" })];
  const files = {
    "r.cpy": "01 R. 05 N PIC 9. 05 T PIC X OCCURS 1 TO 3 DEPENDING ON N. 05 Z PIC X.",
    "true.dat": bytes("00070000 f1 c1 e9"),
    "padded.dat": bytes("00090000 f1 c14040 e9"),
  };
  await expectObserved(files, [
    [value("true.dat", "Z 1", exact), "Z"],
    [value("true.dat", "T(2) 1", exact), null],
    [value("padded.dat", "Z 1", padded), "Z"],
    [value("padded.dat", "T(2) 1", padded), null],
    [
      value("padded.dat", "Z 1", exact),
      errorWith(`At offset 3, x'40E9' is left over. If it should be, set odo="padded"`),
    ],
    [value("true.dat", "Z 1", padded), errorWith("record 1: it has 3 bytes, and the copybook describes 5")],
  ]);
});

test("a wrong copybook gives record, field, offset and bytes, and neither a null nor a count (cobrix #679)", async () => {
  const files = { "r.cpy": "01 R. 05 A PIC X. 05 N PIC S9(3) COMP-3.", "r.dat": bytes("c1 123c c2 c3c4") };
  const fault = errorWith("r.dat: record 2: field N at offset 1, x'C3C4', is not a packed decimal that fits PIC S9(3)");
  await expectObserved(files, [
    [value("r.dat", "N 2", cobol("r.cpy")), fault],
    [count("r.dat", undefined, cobol("r.cpy")), fault],
  ]);
});

test("square brackets follow the code page, and a code page left unsaid warns (zopeneditor-about #58)", async () => {
  const files = { "r.cpy": "01 A PIC XX.", "r.dat": bytes("babb adbd") };
  const warnings = [expect.stringContaining("It was read as IBM037. Set encoding")];
  await expectObserved(files, [
    [value("r.dat", "A 1", cobol("r.cpy")), "[]"],
    [value("r.dat", "A 2", cobol("r.cpy", { encoding: "IBM-1047" })), "[]"],
    [value("r.dat", "A 2", { copybook: "r.cpy" }), { observed: "Ý¨", warnings }],
  ]);
});
