import type { Call } from "../call.ts";
import { sizeOf } from "./abilities.ts";
import { BLOCK_BYTES, DATA_BYTES, writesOf } from "./blocks.ts";
import { MAX_AREA_BYTES } from "./refusals.ts";

/** What the driver and the stubs have in common. They are written in what both IBM's compiler and GnuCOBOL take. */
export interface Parts {
  name: string;
  selects?: string[];
  files?: string[];
  storage: string[];
  linkage: string[];
  using: string[];
  statements: string[];
  paragraphs?: string[];
}

export const indented = (lines: string[]): string[] => lines.map((line) => `    ${line}`);

/** Writes a block without data. */
export const note = (tag: string, first = 0, second = 0, number: number | string = 0): string[] => [
  `MOVE ${number} TO ASSAY-NUMBER`,
  `MOVE '${tag}${[first, second].map((place) => String(place).padStart(4, "0")).join("")}' TO ASSAY-KEY`,
  "PERFORM PUT-BLOCK",
];

/** Writes the bytes at an address. */
export const put = (tag: string, first: number, second: number, address: string, size: number): string[] => [
  ...note(tag, first, second).slice(0, -1),
  ...window(address, size),
  "PERFORM PUT-WINDOW",
];

export const window = (address: string, size: number): string[] => [
  `SET ADDRESS OF WS-WINDOW TO ${address}`,
  `MOVE ${size} TO WS-SIZE`,
];

/** Runs the statements for each block's worth of the window. */
export const eachPart = (statements: string[]): string[] =>
  indented([
    `PERFORM VARYING WS-AT FROM 1 BY ${DATA_BYTES}`,
    "    UNTIL WS-AT > WS-SIZE",
    "    COMPUTE WS-PART = WS-SIZE - WS-AT + 1",
    `    IF WS-PART > ${DATA_BYTES} MOVE ${DATA_BYTES} TO WS-PART END-IF`,
    ...indented(statements),
    "END-PERFORM.",
  ]);

export const answerItem = (stubPlace: number, writePlace: number): string => `ANSWER-${stubPlace}-${writePlace}`;

export const answerItems = ({ stubs }: Call): { item: string; size: number }[] =>
  stubs.flatMap((stub, index) =>
    writesOf(stub).map(({ bytes }, at) => ({ item: answerItem(index + 1, at + 1), size: sizeOf(bytes) })),
  );

/**
 * In fixed format. What is EXTERNAL is one for the whole run, however a stub is reached, and outlives a CANCEL.
 * The output is closed whenever the user's code runs, so that an abend loses none of it.
 */
export function programOf(call: Call, parts: Parts): string[] {
  const { name, selects = [], files = [], storage, linkage, using, statements, paragraphs = [] } = parts;
  return [
    "IDENTIFICATION DIVISION.",
    `PROGRAM-ID. '${name}'.`,
    "ENVIRONMENT DIVISION.",
    "INPUT-OUTPUT SECTION.",
    "FILE-CONTROL.",
    ...indented(["SELECT ASSAY-OUT ASSIGN TO ASSAYOUT.", ...selects]),
    "DATA DIVISION.",
    "FILE SECTION.",
    "FD  ASSAY-OUT RECORDING MODE F.",
    `01  ASSAY-OUT-BLOCK PIC X(${BLOCK_BYTES}).`,
    ...files,
    "WORKING-STORAGE SECTION.",
    "01  ASSAY-STATE IS EXTERNAL.",
    "    05 ASSAY-BLOCKS PIC 9(9).",
    `    05 ASSAY-CALLS PIC 9(9) OCCURS ${call.stubs.length + 1}.`,
    ...answerItems(call).map(({ item, size }) => `    05 ${item} PIC X(${size}).`),
    "01  WS-BLOCK.",
    "    05 ASSAY-KEY PIC X(9).",
    "    05 ASSAY-NUMBER PIC S9(14) SIGN LEADING SEPARATE.",
    `    05 ASSAY-DATA PIC X(${DATA_BYTES}).`,
    ...["WS-AT", "WS-SIZE", "WS-PART"].map((item) => `01  ${item} PIC S9(9) BINARY.`),
    ...storage,
    "LINKAGE SECTION.",
    `01  WS-WINDOW PIC X(${MAX_AREA_BYTES}).`,
    ...linkage,
    ...(using.length > 0 ? ["PROCEDURE DIVISION USING", ...indented([...using, "."])] : ["PROCEDURE DIVISION."]),
    "MAIN-LINE.",
    ...indented([...statements, "CLOSE ASSAY-OUT", "GOBACK."]),
    "PUT-WINDOW.",
    ...eachPart(["MOVE WS-WINDOW(WS-AT:WS-PART) TO ASSAY-DATA", "PERFORM PUT-BLOCK"]),
    "PUT-BLOCK.",
    ...indented(["WRITE ASSAY-OUT-BLOCK FROM WS-BLOCK", "MOVE SPACES TO ASSAY-DATA", "ADD 1 TO ASSAY-BLOCKS."]),
    ...paragraphs,
    `END PROGRAM '${name}'.`,
  ].map((line) => `       ${line}`);
}
