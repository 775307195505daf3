import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { dialectOf } from "../../lib/cobol/codec/dialect.ts";
import { GNUCOBOL } from "../../lib/cobol/layout.ts";
import { fileOf } from "../cobol/copybooks.ts";
import { assay, folderWith } from "../support/project.ts";

/** Each entry with its values in two records. */
const USAGES = [
  ["05 SAYING PIC X(7)", "Hello", ""],
  ["05 PLAIN PIC 9(5)", "123", "99999"],
  ["05 PUNCHED PIC S9(3)V99", "-123.40", "0.07"],
  ["05 LEADS PIC S9(4) SIGN LEADING", "-9876", "42"],
  ["05 APART PIC S99V9 SIGN TRAILING SEPARATE", "-0.5", "99.9"],
  ["05 AHEAD PIC S99 LEADING SEPARATE", "7", "-70"],
  ["05 LARGE PIC S999PP", "-12300", "100"],
  // Not packed, since GnuCOBOL 3.1 reads 0.00123 from such a field but moves 0.00001 into it.
  ["05 SMALL PIC SVPP999", "0.00123", "-0.00001"],
  ["05 PACKED-GROUP COMP-3"],
  ["10 EVEN PIC S9(4)V99", "-1234.56", "0.00"],
  ["10 LONGEST PIC S9(29)V99", "12345678901234567890123456789.01", "-0.01"],
  ["10 NO-SIGN PIC 9(3)", "999", "0"],
  ["05 TINY PIC 9 COMP", "9", "0"],
  ["05 HALF PIC S9(4) COMP", "-9999", "1"],
  ["05 FULL-WORD PIC S9(7)V99 COMP-4", "-1234567.89", "0.01"],
  ["05 TWICE PIC S9(18) BINARY", "-999999999999999999", "9007199254740993"],
  ["05 OWN PIC S9(4) COMP-5", "-2", "32767"],
  ["05 OWN-LONG PIC 9(18) COMP-5", "123456789012345678", "1"],
  ["05 SINGLE COMP-1", "4.5", "-3.75"],
  ["05 PRECISE COMP-2", "-118.625", "1024"],
  ["05 ODD PIC X(2)", "a", "bc"],
  ["05 IN-LINE PIC S9(9) COMP SYNC", "-5", "123456789"],
  ["05 ODDER PIC X", "x", "y"],
  ["05 HALVED PIC S9(4) COMP SYNC", "-6", "7"],
  ["05 BLANKED PIC 9(3) BLANK WHEN ZERO", "0", "12"],
  ["05 SHOWN PIC $$,$$9.99CR", "-1234.50", "0.05"],
  ["05 LAST-ONE PIC X", "z", "Z"],
];
const EDITED = { "-1234.50": "$1,234.50CR", 0.05: "    $0.05" };

const TABLES = `01 REC. 05 N PIC S9(3) COMP-3. 05 T OCCURS 1 TO 3 DEPENDING ON N.
  10 CODES PIC XX OCCURS 2. 10 AMOUNT PIC S9(3)V9 COMP-3. 05 AFTER-IT PIC S9(4) COMP.`;
const entryOf = (at) => ({ [`CODES(${at},1)`]: `a${at}`, [`CODES(${at},2)`]: `b${at}`, [`AMOUNT(${at})`]: `-${at}.5` });

/** Writes the records to theirs.dat, and then says of each field of ours.dat whether it has its value. */
function programOf(records, isText, recording) {
  const each = (values, statement) =>
    Object.entries(values)
      .map(([name, value]) => statement(name, isText(name) ? `"${value || " "}"` : value))
      .join("\n");
  const check = (name, value) =>
    `${/SHOWN|BLANKED/.test(name) ? `MOVE ${name} TO DE-EDITED IF DE-EDITED` : `IF ${name}`} = ${value}
     DISPLAY "right ${name}" ELSE DISPLAY "wrong ${name}" END-IF`;
  return `IDENTIFICATION DIVISION. PROGRAM-ID. BOTHWAYS.
    ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT RECORD-FILE ASSIGN USING FILE-NAME.
    DATA DIVISION. FILE SECTION. FD RECORD-FILE RECORDING MODE ${recording}. COPY "rec.cpy".
    WORKING-STORAGE SECTION. 01 FILE-NAME PIC X(10) VALUE "theirs.dat". 01 DE-EDITED PIC S9(5)V99.
    PROCEDURE DIVISION. OPEN OUTPUT RECORD-FILE
    ${records.map((values) => `${each(values, (name, value) => `MOVE ${value} TO ${name}`)} WRITE REC`).join("\n")}
    CLOSE RECORD-FILE MOVE "ours.dat" TO FILE-NAME OPEN INPUT RECORD-FILE
    ${records.map((values) => `READ RECORD-FILE\n${each(values, check)}`).join("\n")}
    CLOSE RECORD-FILE STOP RUN.\n`;
}

async function expectBothWays({ copybook, records, isText, recfm, signs }) {
  const dialect = dialectOf("ASCII", { isLittleEndian: true, signs });
  const asStored = records.map((values) => ({ ...values, ...(values.SHOWN && { SHOWN: EDITED[values.SHOWN] }) }));
  const cwd = folderWith({
    "rec.cpy": `${copybook}\n`,
    "main.cbl": programOf(records, isText, recfm === "F" ? "F" : "V"),
    "ours.dat": fileOf(copybook, asStored, { recfm, dialect, compiler: GNUCOBOL }),
  });
  const flags = ["-x", "-free", "-std=ibm", "-fodoslide", `-fsign=${signs.toUpperCase()}`];
  execFileSync("cobc", [...flags, "main.cbl"], { cwd, stdio: "pipe" });
  const verdicts = execFileSync(path.join(cwd, "main"), { cwd, encoding: "utf8" });
  expect(verdicts.trim().split("\n")).toEqual(records.flatMap(Object.keys).map((name) => `right ${name}`));

  const source = ["--copybook", "rec.cpy", "--encoding", "ASCII", "--recfm", recfm, "--byteorder", "little"];
  const { stdout, stderr } = await assay(["show", "theirs.dat", ...source, "--format", "jsonl"], { cwd });
  expect(stderr).toBe("");
  const read = stdout.trim().split("\n");
  expect(read.map((line) => JSON.parse(line, (_, value) => value ?? undefined))).toEqual(asStored);
  expect(readFileSync(path.join(cwd, "theirs.dat")).length).toBe(readFileSync(path.join(cwd, "ours.dat")).length);
}

test.each(["ebcdic", "ascii"])("each usage is read from GnuCOBOL, and by it, with %s signs", async (signs) => {
  const fields = USAGES.filter(({ length }) => length > 1);
  await expectBothWays({
    copybook: `01 REC.\n${USAGES.map(([entry]) => `${entry}.`).join("\n")}`,
    records: [1, 2].map((at) => Object.fromEntries(fields.map((field) => [field[0].split(" ")[1], field[at]]))),
    isText: (name) => fields.some(([entry]) => entry.includes(` ${name} PIC X`)),
    recfm: "F",
    signs,
  });
});

test("tables of varying size, and what follows them, are read from GnuCOBOL, and by it", async () => {
  await expectBothWays({
    copybook: TABLES,
    records: [
      { N: "1", ...entryOf(1), "AFTER-IT": "-1" },
      { N: "3", ...entryOf(1), ...entryOf(2), ...entryOf(3), "AFTER-IT": "3" },
    ],
    isText: (name) => name.startsWith("CODES"),
    recfm: "varseq",
    signs: "ebcdic",
  });
});
