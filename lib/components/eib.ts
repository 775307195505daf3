import type { SourceText } from "../cobol/tokens.ts";

export const EIB_NAME = "DFHEIBLK";

const FIELDS = `EIBTIME S9(7) COMP-3, EIBDATE S9(7) COMP-3, EIBTRNID X(4), EIBTASKN S9(7) COMP-3, EIBTRMID X(4),
  DFHEIGDI S9(4) COMP, EIBCPOSN S9(4) COMP, EIBCALEN S9(4) COMP, EIBAID X, EIBFN X(2), EIBRCODE X(6), EIBDS X(8),
  EIBREQID X(8), EIBRSRCE X(8), EIBSYNC X, EIBFREE X, EIBRECV X, EIBFIL01 X, EIBATT X, EIBEOC X, EIBFMH X, EIBCOMPL X,
  EIBSIG X, EIBCONF X, EIBERR X, EIBERRCD X(4), EIBSYNRB X, EIBNODAT X, EIBRESP S9(8) COMP, EIBRESP2 S9(8) COMP,
  EIBRLDBK X`;

const entries = FIELDS.split(",").map((field) => `02 ${field.trim().replace(" ", " PIC ")}.`);

/** CICS's interface block, of 85 bytes. */
export const EIB: SourceText = { file: EIB_NAME, text: [`01 ${EIB_NAME}.`, ...entries].join("\n") };
