import { onTestFinished } from "vitest";
import { startZosmf } from "../stand-ins/zosmf/zosmf.ts";

export { startZosmf };

/** A simulator that stops when the test ends. */
export async function zosmfWith(options) {
  const zos = await startZosmf(options);
  onTestFinished(zos.close);
  return zos;
}

/** A scripted program that runs until its job is cancelled. */
export const staysActive = () => new Promise(() => {});

export const jobOf = (cards, name = "TESTJOB") => `//${name} JOB (ACCT),'TEST',CLASS=A,MSGCLASS=H\n${cards.trim()}\n`;

/** Compiles and links COBOL sources, by member name, into a load library that is made if need be. Needs GnuCOBOL. */
export async function install(zos, library, sources, copybooks = {}) {
  if (!zos.catalog.has(library)) zos.define(library, { recfm: "U", members: {} });
  zos.define("BUILD.COBOL", { members: sources });
  zos.define("BUILD.COPYLIB", { members: copybooks });
  const steps = Object.keys(sources).map(
    (name) => `//${name} EXEC IGYWCL
//COBOL.SYSIN DD DISP=SHR,DSN=BUILD.COBOL(${name})
//COBOL.SYSLIB DD DISP=SHR,DSN=BUILD.COPYLIB
//LKED.SYSLMOD DD DISP=SHR,DSN=${library}(${name})`,
  );
  const job = await zos.run(jobOf(steps.join("\n"), "BUILD"));
  if (job.retcode === "CC 0000") return;
  throw new Error([job.retcode, ...zos.spool(job, "JESYSMSG"), ...zos.spool(job, "SYSPRINT")].join("\n"));
}
