import type { Call, Stub } from "../call.ts";
import { sizeOf } from "./abilities.ts";
import { answersLeft, MAX_STUB_BLOCKS, TAGS } from "./blocks.ts";
import { answerItem, indented, note, programOf, put } from "./cobol-parts.ts";

const givingUp = (condition: string, block: string[]): string[] => [
  `IF ${condition}`,
  ...indented([...block, "CLOSE ASSAY-OUT", "STOP RUN"]),
  "END-IF",
];

/** A caller may leave a parameter out. */
const ifPassed = (place: number, statements: string[]): string[] => [
  `IF ADDRESS OF PARAMETER-${place} NOT = NULL`,
  ...indented(statements),
  "END-IF",
];

/** Of a call that `whyRefused` has passed. It records its parameters, and then gives its next answer. */
export function stubSource(call: Call, stub: Stub): string[] {
  const place = call.stubs.indexOf(stub) + 1;
  // z/OS passes no lengths.
  const requireSize = (size: number, at: number): string[] =>
    call.backend.kind === "gnucobol"
      ? [
          `CALL 'C$PARAMSIZE' USING ${at} GIVING WS-SIZE`,
          ...givingUp(`WS-SIZE > 0 AND WS-SIZE < ${size}`, note(TAGS.shortParameter, place, at, "WS-SIZE")),
        ]
      : [];
  return programOf(call, {
    name: stub.program,
    storage: [],
    linkage: stub.parameters.map((size, at) => `01  PARAMETER-${at + 1} PIC X(${size}).`),
    using: stub.parameters.map((_, at) => `PARAMETER-${at + 1}`),
    statements: [
      "MOVE SPACES TO WS-BLOCK",
      "OPEN EXTEND ASSAY-OUT",
      ...givingUp(`ASSAY-BLOCKS > ${MAX_STUB_BLOCKS}`, note(TAGS.limit)),
      ...note(TAGS.stubCall, place),
      ...stub.parameters.flatMap((size, at) =>
        ifPassed(at + 1, [
          ...requireSize(size, at + 1),
          ...put(TAGS.stubParameter, place, at + 1, `ADDRESS OF PARAMETER-${at + 1}`, size),
        ]),
      ),
      `ADD 1 TO ASSAY-CALLS(${place})`,
      `EVALUATE ASSAY-CALLS(${place})`,
      ...answering(stub, place),
      "END-EVALUATE",
    ],
  });
}

function answering(stub: Stub, place: number): string[] {
  let written = 0;
  return answersLeft(stub).flatMap(({ writes, returnCode }, at, { length }) => [
    // An EVALUATE needs one WHEN beside OTHER.
    ...(length === 1 ? ["WHEN 0 CONTINUE"] : []),
    `WHEN ${at === length - 1 ? "OTHER" : at + 1}`,
    ...indented([
      ...writes.flatMap(({ parameter, offset, bytes }) =>
        ifPassed(parameter + 1, [
          `MOVE ${answerItem(place, ++written)}`,
          `  TO PARAMETER-${parameter + 1}(${offset + 1}:${sizeOf(bytes)})`,
        ]),
      ),
      `MOVE ${returnCode} TO RETURN-CODE`,
    ]),
  ]);
}
