import type { Area, Call, Pointer } from "../call.ts";
import { sizeOf, useOf } from "./abilities.ts";
import { DATA_BYTES, HEAD_BYTES, TAGS } from "./blocks.ts";
import { answerItems, eachPart, indented, note, programOf, put, window } from "./cobol-parts.ts";
import { representationOf } from "./representation.ts";

export const DRIVER = "ASSAYDRV";
/** After each area, to show a program that takes it for longer. */
const GUARD_BYTES = 256;
const GUARD = "ALL '<GUARD>'";

/** Of a call that `whyRefused` has passed. It holds the program's name and numbers: the data travels in a file. */
export function driverSource(call: Call): string[] {
  const { areas, program } = call;
  const each = (linesOf: (area: Area, place: number) => string[]): string[] =>
    areas.flatMap((area, at) => linesOf(area, at + 1));
  const parameters = each((area, place) => (useOf(area) === "parameter" ? [`AREA-${place}`] : []));
  return programOf(call, {
    name: DRIVER,
    selects: ["SELECT ASSAY-IN ASSIGN TO ASSAYIN."],
    files: [
      "FD  ASSAY-IN RECORDING MODE F.",
      "01  IN-BLOCK.",
      `    05 FILLER PIC X(${HEAD_BYTES}).`,
      `    05 IN-DATA PIC X(${DATA_BYTES}).`,
    ],
    storage: [
      "01  WS-CELL.",
      "    05 WS-POINTER USAGE POINTER.",
      "01  WS-TARGET PIC S9(4).",
      ...each(({ bytes }, place) => [
        `01  GUARDED-${place}.`,
        `    05 AREA-${place} PIC X(${sizeOf(bytes)}).`,
        `    05 GUARD-${place} PIC X(${GUARD_BYTES}) VALUE ${GUARD}.`,
      ]),
    ],
    linkage: [],
    using: [],
    statements: [
      "INITIALIZE ASSAY-STATE",
      "MOVE SPACES TO WS-BLOCK",
      "OPEN INPUT ASSAY-IN",
      ...each(({ bytes }, place) => [...window(`ADDRESS OF AREA-${place}`, sizeOf(bytes)), "PERFORM GET-WINDOW"]),
      ...answerItems(call).flatMap(({ item, size }) => [...window(`ADDRESS OF ${item}`, size), "PERFORM GET-WINDOW"]),
      "CLOSE ASSAY-IN",
      ...each(({ pointers = [] }, place) => pointers.flatMap((pointer) => setPointer(call, place, pointer))),
      "OPEN OUTPUT ASSAY-OUT",
      ...note(TAGS.started),
      "CLOSE ASSAY-OUT",
      `CALL '${program}'`,
      ...indented(parameters.length > 0 ? ["USING", ...parameters] : []),
      "OPEN EXTEND ASSAY-OUT",
      ...note(TAGS.returned, 0, 0, "RETURN-CODE"),
      ...each((_, place) => [`IF GUARD-${place} NOT = ${GUARD}`, ...indented(note(TAGS.overrun, place)), "END-IF"]),
      ...each(({ bytes, pointers = [] }, place) => [
        ...put(TAGS.area, place, 0, `ADDRESS OF AREA-${place}`, sizeOf(bytes)),
        ...pointers.flatMap((pointer, at) => putPointer(call, place, pointer, at + 1)),
      ]),
      ...note(TAGS.ended),
      "MOVE 0 TO RETURN-CODE",
    ],
    paragraphs: [
      "GET-WINDOW.",
      ...eachPart(["READ ASSAY-IN", "MOVE IN-DATA TO WS-WINDOW(WS-AT:WS-PART)"]),
      "FIND-TARGET.",
      ...indented([
        "MOVE -1 TO WS-TARGET",
        ...each((_, place) => [`IF WS-POINTER = ADDRESS OF AREA-${place}`, `    MOVE ${place} TO WS-TARGET END-IF`]),
        "IF WS-POINTER = NULL MOVE 0 TO WS-TARGET END-IF.",
      ]),
    ],
  });
}

const cellOf = ({ backend }: Call, place: number, { offset }: Pointer): string =>
  `AREA-${place}(${offset + 1}:${representationOf(backend).compiler.pointerBytes})`;

function setPointer(call: Call, place: number, pointer: Pointer): string[] {
  const target = pointer.to === "area" && call.areas.findIndex(({ name }) => name === pointer.area) + 1;
  return [
    `SET WS-POINTER TO ${target ? `ADDRESS OF AREA-${target}` : "NULL"}`,
    `MOVE WS-CELL TO ${cellOf(call, place, pointer)}`,
  ];
}

function putPointer(call: Call, place: number, pointer: Pointer, count: number): string[] {
  const memory = pointer.to === "assigned" ? put(TAGS.assigned, place, count, "WS-POINTER", pointer.length) : undefined;
  return [
    `MOVE ${cellOf(call, place, pointer)} TO WS-CELL`,
    "PERFORM FIND-TARGET",
    ...note(TAGS.pointer, place, count, "WS-TARGET"),
    ...(memory ? ["IF WS-TARGET NOT = 0", ...indented(memory), "END-IF"] : []),
  ];
}
