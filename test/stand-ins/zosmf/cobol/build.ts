import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { chunks, isName, linesOf, store } from "../data-sets.ts";
import { lacks } from "../endings.ts";

/** `-debug` makes invalid decimal data stop the program, as the hardware would. */
const FLAGS = ["-m", "-std=ibm", "-fsign=EBCDIC", "-debug"];
/** Options that only shape the listing or the code's speed. */
const WITHOUT_EFFECT = /^(NO)?(LIB|LIST|MAP|XREF|SOURCE|OFFSET|OBJECT|RENT|DYNAM|APOST|QUOTE|SSRANGE|OPT(\(\d\))?|)$/;
const OBJECT_CARD = /^\+(ESD|TXT) (\S*)/;
const LOAD_LIBRARY = { recfm: "U", lrecl: 0, blksize: 32760 };

export const PROCEDURES = {
  IGYWCL: `//IGYWCL PROC PGMLIB='&&GOSET',GOPGM=GO
//COBOL  EXEC PGM=IGYCRCTL
//SYSPRINT DD SYSOUT=*
//SYSLIN   DD DSN=&&LOADSET,DISP=(MOD,PASS)
//LKED   EXEC PGM=IEWBLINK,COND=(8,LT,COBOL)
//SYSPRINT DD SYSOUT=*
//SYSLIN   DD DSN=&&LOADSET,DISP=(OLD,DELETE)
//SYSLMOD  DD DSN=&PGMLIB(&GOPGM),DISP=(MOD,PASS),DSNTYPE=LIBRARY`,
};

export const scratchFolder = ({ system }) => mkdtempSync(path.join(system.scratch(), "step-"));

export const cobc = (args, cwd) =>
  new Promise((resolve, reject) => {
    execFile("cobc", args, { cwd, env: { ...process.env, LC_ALL: "C" } }, (error, _, stderr) =>
      error?.code === "ENOENT" ? reject(lacks("COBOL WITHOUT GNUCOBOL'S cobc")) : resolve({ error, stderr }),
    );
  });

/** IGYCRCTL. The object deck on SYSLIN is GnuCOBOL's module, on cards that only `link` reads. */
export async function compile(step) {
  const other = step.parm.split(/[, ]/).find((option) => !WITHOUT_EFFECT.test(option));
  if (other) throw lacks(`THE COMPILER OPTION ${other}`);
  const folder = scratchFolder(step);
  const save = (name, records) => {
    const text = records.map((record) => `${step.system.page.decode(record)}\n`).join("");
    writeFileSync(path.join(folder, name), text, "latin1");
    return text;
  };
  for (const { members } of step.libraries("SYSLIB").reverse()) {
    for (const [name, records] of members) if (isName(name)) save(`${name}.cpy`, records);
  }
  const code = save("source.cbl", step.records("SYSIN")).replace(/^.{6}[*/].*$/gm, "");
  const [embedded] = /\bEXEC +(SQL|CICS|DLI)\b|^ *(CBL|PROCESS) .*/im.exec(code) ?? [];
  if (embedded) throw lacks(`${embedded.trim()} IN COBOL`);
  const [, name] = /PROGRAM-ID\.\s+['"]?([\w@#$-]+)/i.exec(code.replace(/^.{6}(.{0,66}).*$/gm, "$1")) ?? [];
  const { error, stderr } = await cobc([...FLAGS, "-o", "module.so", "source.cbl"], folder);
  const rc = error ? 12 : 0;
  step.print("SYSPRINT", ["1GnuCOBOL", ...linesOf(stderr).map((line) => ` ${line}`), `0Return code ${rc}`]);
  if (error) return rc;
  const text = readFileSync(path.join(folder, "module.so"), "base64").match(/.{1,72}/g);
  step.write("SYSLIN", [`+ESD ${name}`, ...text.map((part) => `+TXT ${part}`)]);
  return rc;
}

const parsed = (records) => JSON.parse(Buffer.concat(records).toString());

/** The first member of that name in a DD's libraries: its `entry`, and its `programs` in base64 by name. */
export function loadModule(step, name, ddname = "STEPLIB") {
  const library = step.libraries(ddname).find(({ recfm, members }) => recfm === "U" && members.has(name));
  return library && parsed(library.members.get(name));
}

/** Every program that a CALL can reach, where an earlier library hides a later one. */
export function callablePrograms(step) {
  const libraries = step.libraries("STEPLIB").filter(({ recfm }) => recfm === "U");
  const modules = libraries.reverse().flatMap(({ members }) => [...members.values()].map(parsed));
  return Object.assign({}, ...modules.map(({ programs }) => programs), loadModule(step, step.program).programs);
}

/** The binder: object decks, INCLUDE of load modules, ENTRY and NAME. */
export function link(step) {
  const fail = (message) => {
    step.print("SYSPRINT", [` ${message}`]);
    return 12;
  };
  const { dataSet, member } = step.dd("SYSLMOD") ?? {};
  const programs = {};
  let [name, entry, current] = [member];
  // IGYWCL has SYSIN follow SYSLIN, through DDNAME.
  const cards = ["SYSLIN", "SYSIN"].flatMap((ddname) => (step.has(ddname) ? step.lines(ddname) : []));
  for (const card of cards.filter(Boolean)) {
    const [, kind, text] = OBJECT_CARD.exec(card) ?? [];
    const [, verb, operand, inner] = /^ +(\w+) +([\w@#$]+)(?:\(([\w@#$]+)\))? *$/.exec(card.slice(0, 71)) ?? [];
    if (kind === "ESD") [current, programs[text]] = [text, ""];
    else if (kind === "TXT") programs[current] += text;
    else if (verb === "ENTRY") entry = operand;
    else if (verb === "NAME") name = operand;
    else if (verb !== "INCLUDE") throw lacks(`THE BINDER STATEMENT ${card.trim()}`);
    else if (!loadModule(step, inner, operand))
      return fail(`IEW2303E MEMBER ${inner} OF ${operand} COULD NOT BE FOUND`);
    else Object.assign(programs, { ...loadModule(step, inner, operand).programs, ...programs });
  }
  entry ??= Object.keys(programs)[0];
  if (!programs[entry]) return fail("IEW2230S MODULE HAS NO TEXT");
  if (dataSet?.dsorg !== "PO" || !name || (dataSet.recfm ?? "U") !== "U") {
    return fail("IEW2735S SYSLMOD IS NOT A MEMBER OF A LOAD LIBRARY");
  }
  Object.assign(dataSet, LOAD_LIBRARY);
  store(dataSet, name, chunks(Buffer.from(JSON.stringify({ entry, programs })), LOAD_LIBRARY.blksize));
  step.print("SYSPRINT", [` IEW2008I PROCESSING COMPLETED.  MEMBER ${name}, ENTRY ${entry}.  RETURN CODE = 0.`]);
  return 0;
}
