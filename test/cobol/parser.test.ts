import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CopybookError } from "../../lib/cobol/copybook-error.ts";
import { placesIn, shapeFrom } from "./copybooks.ts";

const card = (number, text, tag = "CUSTREC") => `${String(number).padStart(6, "0")}${text.padEnd(66)}${tag}`;
const indented = (indent, ...lines) => lines.map((line) => indent + line).join("\n");
const PLAIN = ["01 R.", "  05 A PIC X(3).", "  05 B PIC S9(5)V99 COMP-3."];

describe("source forms", () => {
  test.each([
    ["free", PLAIN.join("\n")],
    ["free, on one line and in lower case", PLAIN.join(" ").toLowerCase()],
    ["free, with its level in the sequence area", "01 R.\n    05 A PIC X(3).\n    05 B PIC S9(5)V99 COMP-3."],
    ["fixed", indented("       ", ...PLAIN)],
    ["numbered cards", PLAIN.map((line, at) => card(at * 100, ` ${line}`)).join("\r\n")],
    ["tabs", indented("\t", ...PLAIN)],
    [
      "tabs of four columns on cards",
      `000100  01 R.\n000200\t\t\t\t\t\t\t\t05 A PIC X(3).${" ".repeat(22)}REC\n000300  05 B PIC S9(5)V99 COMP-3.`,
    ],
    [
      "code beyond column 72",
      `       01 R.\n         05 A PIC X(3).\n         05 B ${" ".repeat(45)}PIC S9(5)V99 COMP-3.`,
    ],
    ["no 01", "       05 A PIC X(3).\n       05 B PIC S9(5)V99 USAGE IS PACKED-DECIMAL.\n\x1a"],
    [
      "a directive",
      "       >>SOURCE FORMAT IS FREE\n01 R. 05 A PIC XXX. *> it's 05 C PIC X.\n05 B PIC S9(5)V99, COMP-3.",
    ],
    [
      "comments, listing control and debugging lines",
      indented("      ", "* don't 05 C PIC X.", " 01 R.", "/", " EJECT", "D 05 D PIC X.", " SKIP2", ...PLAIN.slice(1)),
    ],
    ["a continued word", indented("      ", " 01 R.", " 05 A PIC X(3).", " 05 B PIC S9(5)V", "*", "-   99 COMP-3.")],
    [
      "clauses that take no room",
      `EXEC SQL DECLARE T TABLE (A CHAR(3)) END-EXEC.
       01 R GLOBAL. 05 A PIC X(3) VALUE 'a. '. 88 OK VALUES 'A' THRU 'C', X'00', SPACES.
       05 B PICTURE IS S9(5)V99 COMPUTATIONAL-3 VALUE -1.5. 66 AB RENAMES A THRU B.`,
    ],
  ])("%s", (_, text) => expect(placesIn(text)).toBe("A@0+3 B@3+4"));

  test("a continued literal takes in the blanks up to column 72", () => {
    const text = indented("      ", " 01 A PIC X(60) VALUE 'it''s", "-    'done'.");
    expect(shapeFrom(text).record.entry.values[0].from.text).toBe(`it's${" ".repeat(38)}done`);
  });
});

describe("COPY", () => {
  const members = {
    TAGGED: "05 :P:-ID PIC X(:N:). COPY INNER.",
    INNER: "05 :P:-END PIC X.",
    PLAIN: "05 OLD-A PIC X. 05 A-OLD PIC X. 05 OLD PIC 9(4).",
    LOOP: "COPY LOOP.",
    BAD: "05 A PIC X.\n05 B PIC Q.",
  };
  test.each([
    ["COPY TAGGED REPLACING ==:P:== BY ==IN== ==:N:== BY ==5==.", "IN-ID@0+5 IN-END@5+1"],
    ["COPY 'PLAIN' OF LIB REPLACING OLD BY NEW.", "OLD-A@0+1 A-OLD@1+1 NEW@2+4"],
    ["COPY PLAIN REPLACING LEADING ==OLD-== BY ==== TRAILING ==-OLD== BY ==-Z==.", "A@0+1 A-Z@1+1 OLD@2+4"],
    ["COPY PLAIN REPLACING ==PIC 9(4).== BY ==PIC 9(4) COMP.==.", "OLD-A@0+1 A-OLD@1+1 OLD@2+2"],
    ["REPLACE ==:P:== BY ==X==. EXEC SQL INCLUDE INNER END-EXEC. REPLACE OFF.", "X-END@0+1"],
  ])("%s", (copy, places) => expect(placesIn(`01 R. ${copy}`, { members })).toBe(places));

  test.each([
    ["COPY GONE.", "main.cpy, line 1: the copybook GONE is not found"],
    ["COPY LOOP.", "LOOP.cpy, line 1: LOOP.cpy copies itself"],
    ["COPY BAD.", "BAD.cpy, line 2: the picture Q cannot be read"],
  ])("%s is refused", (copy, message) => expect(() => shapeFrom(`01 R. ${copy}`, { members })).toThrow(message));

  test("copies that double at each level are refused", () => {
    const levels = Array.from({ length: 18 }, (_, at) => [`M${at}`, `COPY M${at + 1}. COPY M${at + 1}.`]);
    const members = { ...Object.fromEntries(levels), M18: "05 A PIC X." };
    expect(() => shapeFrom("01 R. COPY M0.", { members })).toThrow("more than 2000 COPY statements");
  });
});

describe("layout and names", () => {
  test.each([
    ["05 G COMP-3. 10 A PIC 9(4). 10 B PIC S9 DISPLAY. 05 FILLER PIC X. 05 PIC X. 05 C POINTER.", "A@0+3 B@3+1 C@6+4"],
    ["05 G SIGN LEADING SEPARATE. 10 A PIC S99. 10 B PIC 99.", "A@0+3 B@3+2"],
    ["05 A PIC $$,$$9.99CR. 05 B PIC XXBXX. 05 C PIC N(2).", "A@0+11 B@11+5 C@16+4"],
    ["05 A PIC X(4). 05 B REDEFINES A PIC X(6). 05 C REDEFINES B PIC X. 05 D PIC X.", "A@0+4 B@0+6 C@0+1 D@6+1"],
    ["05 T OCCURS 2 INDEXED BY I J. 10 A PIC X OCCURS 2 TIMES.", "A(1,1)@0+1 A(1,2)@1+1 A(2,1)@2+1 A(2,2)@3+1"],
    ["05 ID PIC X. 05 G. 10 H. 15 ID PIC X. 10 N PIC X.", "R.ID@0+1 G.H.ID@1+1 N@2+1"],
    ["05 SPARE PIC X. 05 SPARE PIC X.", "SPARE:1@0+1 SPARE:2@1+1"],
    ["05 A PIC X. 05 B PIC S9(4) COMP SYNC. 05 C PIC X. 05 D COMP-2 SYNC.", "A@0+1 B@2+2 C@4+1 D@8+8"],
    ["05 A PIC X. 05 B PIC S9(18) COMP SYNC. 05 C PIC 9 COMP-3 SYNC.", "A@0+1 B@4+8 C@12+1"],
  ])("%s", (entries, places) => expect(placesIn(`01 R. ${entries}`)).toBe(places));
});

test.each([
  ["05 A PIC X\n05 B PIC X.", 'line 3: expected a period, and found "05"'],
  ["05 A PIC S9(5) COMP", "line 2: expected a period, and found the end of the file"],
  ["05 A PIC 9(4) COMP-X.", "line 2: COMP-X is not supported"],
  ["05 A PIC 9(4) USAGE IS BIT.", "line 2: the usage BIT is not supported"],
  ["05 A PIC G(4).", "double-byte text is not supported"],
  ["05 A PIC X(8) DATE FORMAT YYYYXXXX.", 'expected a clause that is supported, and found "DATE"'],
  ["05 A PIC X COMP-3.", "A has the picture X, which does not go with its usage"],
  ["05 A PIC 9 COMP COMP-3.", "COMP-3 repeats or contradicts an earlier clause"],
  ["05 A PIC S9 COMP-3 SIGN LEADING.", "A has a SIGN clause"],
  ["05 A PIC 9(39).", "more than 38 digits"],
  ["05 A PIC 9V9V9.", "its symbols do not go together"],
  ["05 A.", "line 2: A has no picture"],
  ["05 A PIC X.\n10 B PIC X.", "line 2: A is described as a field, but has items below it"],
  ["05 A PIC X VALUE 'open.", "line 2: a literal has no closing quote"],
  ["05 A PIC X.\n05 B PIC X.\n05 C REDEFINES A PIC X.", "line 4: REDEFINES names A, which is not the item before it"],
  ["05 T PIC X OCCURS 1 TO 5 DEPENDING ON N.", "DEPENDING ON names N, which is no field before the table"],
  ["05 N PIC X. 05 T PIC X OCCURS 1 TO 5 DEPENDING ON N.", "is not a whole number"],
  ["05 T PIC X(999) OCCURS 99999.", "beyond the limit of 1048576 bytes"],
  ["05 T OCCURS 999. 10 U PIC X OCCURS 999.", "more than 100000 fields"],
  ["78 N VALUE 5.", "level 78 is not supported"],
])("%j is refused at its line", (entries, message) => {
  expect(() => shapeFrom(`01 R.\n${entries}`)).toThrow(/^main\.cpy, line \d+: /);
  expect(() => shapeFrom(`01 R.\n${entries}`)).toThrow(message);
});

test("any text gives fields within the record, or an error with a line of that text", () => {
  const words = `01 R . \n 05 N PIC 99 . \n 05 A PIC X(3) VALUE 'a''b' . \n 88 OK VALUE 1 THRU 3 . \n 05 B REDEFINES A .
    10 C PIC S9(3)V99 COMP-3 . \n 05 T OCCURS 1 TO 3 DEPENDING ON N . \n 10 D PIC S9(4) COMP SYNC . \n COPY M REPLACING
    ==:P:== BY ==Z== . \n 05 E PIC S9 SIGN LEADING SEPARATE . \n`.split(/ +/);
  const odd =
    `( ) == ' " *> - \t : 66 77 00 999999999 P(9) V . ALL X'1' REPLACE EXEC SQL OF constructor \n000100`.split(" ");
  const word = fc.oneof(fc.constantFrom(...words, ...odd, ""), fc.string({ unit: "binary", maxLength: 6 }));
  const edits = fc.array(fc.tuple(fc.nat(words.length), fc.nat(2), word), { maxLength: 4 });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(edits, fc.constantFrom("", "       "), (changes, margin) => {
    const changed = changes.reduce((all, [at, removed, added]) => all.toSpliced(at, removed, added), words);
    const text = changed.join(" ").replaceAll(" .", ".").replace(/^/gm, margin);
    try {
      const { fields, record } = shapeFrom(text, { members: { M: "10 :P:-F PIC X." } });
      const end = record.size * (record.entry.occurs?.max ?? 1);
      outcomes.read++;
      return fields.every(({ offset, storage }) => offset >= 0 && storage.size > 0 && offset + storage.size <= end);
    } catch (error) {
      if (!(error instanceof CopybookError)) throw error;
      outcomes.refused++;
      return error.place.line >= 1 && error.place.line <= text.split(/\r\n?|\n/).length;
    }
  });
  fc.assert(property, { seed: 7, numRuns: 5000 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

test.each(["'", '"a', "(", "9", "=", " ", "\t", "\n", ".", "A-", "PIC ", "\n      -'", "05 A. ", "1"])(
  "a long run of %j ends in a positioned error",
  (piece) => {
    expect(() => shapeFrom(`       01 R PIC ${piece.repeat(2 ** 17 / piece.length)}Q`)).toThrow(CopybookError);
    expect(() => shapeFrom(`${piece.repeat(2 ** 17 / piece.length)}Q\n01 R VALUE`)).toThrow(CopybookError);
    expect(() => shapeFrom(`01 R VALUE ${piece.repeat(2 ** 17 / piece.length)}Q`)).toThrow(CopybookError);
  },
);
