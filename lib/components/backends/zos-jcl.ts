import { cardsOf } from "../../zos/jcl.ts";
import type { Call, ZosBackend } from "../call.ts";
import { DRIVER, driverSource } from "./driver-source.ts";
import { stubSource } from "./stub-source.ts";

export const CALL_STEP = "ASSAYRUN";
const LIBRARY = "&&ASSAYLIB";

/** The data sets in which the areas travel. */
export interface Transfer {
  input: string;
  output: string;
}

const concatenation = (dd: string, operands: string[]): string[] =>
  operands.map((operand, at) => `//${at === 0 ? dd : ""} DD ${operand}`);

/**
 * Each stub is a member of a library that leads STEPLIB, which answers dynamic calls. It is also linked with the driver
 * ahead of the program, where the binder keeps the first section of a name, which answers static calls.
 */
export function jclOf(call: Call, backend: ZosBackend, jobCard: string[], { input, output }: Transfer): string {
  const { program, stubs } = call;
  const libraries = call.libraries.map((name) => `DISP=SHR,DSN=${name}`);
  const own = `DISP=(OLD,PASS),DSN=${LIBRARY}`;
  const build = (step: string, member: string, source: string[], binder: string[] = []): string[] => [
    `//${step} EXEC ${backend.procedure ?? "IGYWCL"},PARM.COBOL='NODYNAM,RENT'`,
    "//COBOL.SYSIN DD *",
    ...source,
    "/*",
    `//LKED.SYSLMOD DD DSN=${LIBRARY}(${member}),DISP=(MOD,PASS),`,
    "//            UNIT=SYSALLDA,SPACE=(CYL,(5,20,10)),DSNTYPE=LIBRARY",
    ...binder,
  ];
  const extra = cardsOf(backend.dd ?? "");
  const printed = ["SYSOUT", "CEEDUMP"].filter((dd) => !extra.some((card) => card.startsWith(`//${dd} `)));
  return [
    ...jobCard,
    ...cardsOf(backend.preStep ?? ""),
    ...stubs.flatMap((stub, at) => build(`ASSAYS${at + 1}`, stub.program, stubSource(call, stub))),
    ...build(DRIVER, DRIVER, driverSource(call), [
      ...concatenation("LKED.PROGRAMS", libraries),
      "//LKED.SYSIN DD *",
      ...stubs.map((stub) => ` INCLUDE SYSLMOD(${stub.program})`),
      ` INCLUDE PROGRAMS(${program})`,
      ` ENTRY ${DRIVER}`,
      "/*",
    ]),
    `//${CALL_STEP} EXEC PGM=${DRIVER},COND=(4,LT)`,
    ...concatenation("STEPLIB", [own, ...libraries]),
    `//ASSAYIN DD DISP=OLD,DSN=${input}`,
    `//ASSAYOUT DD DISP=OLD,DSN=${output}`,
    ...printed.map((dd) => `//${dd} DD SYSOUT=*`),
    ...extra,
  ].join("\n");
}
