import { compile, link, loadModule } from "../cobol/build.ts";
import { runCobol } from "../cobol/run.ts";
import { Abend, lacks } from "../endings.ts";
import { tso } from "./tso.ts";
import { idcams, iebgener } from "./utilities.ts";

const SYSTEM_PROGRAMS = {
  IEFBR14: () => 0,
  IEBGENER: iebgener,
  IDCAMS: idcams,
  IKJEFT01: tso,
  IKJEFT1A: tso,
  IKJEFT1B: tso,
  IGYCRCTL: compile,
  IEWL: link,
  IEWBLINK: link,
  HEWL: link,
};
/** IBM's own, which a real system would find. */
const LACKING = /^(SORT|SYNCSORT|ISRSUPC|ASMA90|(ICE|IEB|IEH|IKJ|IRX|DSN|DFH|DFS|BPX|ADR|AMA|IBMZ)\w+)$/;

export async function runProgram(step) {
  const { program, system } = step;
  const known = system.programs[program] ?? (loadModule(step, program) ? runCobol : SYSTEM_PROGRAMS[program]);
  if (known) return known(step);
  if (LACKING.test(program)) throw lacks(`THE PROGRAM ${program}`);
  throw new Abend("S806", `CSV003I REQUESTED MODULE ${program.padEnd(8)} NOT FOUND`);
}
