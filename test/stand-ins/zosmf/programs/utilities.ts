import { capacity, isFixed } from "../data-sets.ts";
import { lacks } from "../endings.ts";

/** The commands of a control data set: columns 1 to 72, joined where a line ends in - or +. */
export const commandsIn = (step, ddname) =>
  step
    .lines(ddname)
    .map((line) => line.slice(0, 72))
    .join("\n")
    .replace(/\/\*.*?\*\//g, " ")
    .replace(/- *\n|\+ *\n */g, "")
    .split("\n")
    .map((command) => command.trim())
    .filter(Boolean);

function missing(step, ddnames) {
  const ddname = ddnames.find((one) => !step.has(one));
  if (ddname) step.job.log(`IEC130I ${ddname} DD STATEMENT MISSING`);
  return ddname;
}

/** Copies, unless the output has a format that the input's records do not fit. */
function copy(step, from, to) {
  const records = step.records(from);
  const input = step.dd(from).dataSet;
  step.write(to, [], { ...input, recfm: input.dsorg === "VS" ? "VB" : input.recfm });
  const output = step.dd(to).dataSet;
  const fitsIn = ({ length }) => (isFixed(output) ? length === output.lrecl : length <= capacity(output));
  if (!records.every(fitsIn)) return undefined;
  step.write(to, records);
  return records.length;
}

export function iebgener(step) {
  if (missing(step, ["SYSPRINT", "SYSIN", "SYSUT1", "SYSUT2"])) return 12;
  if (step.lines("SYSIN").some(Boolean)) throw lacks("CONTROL STATEMENTS OF IEBGENER");
  const isCopied = copy(step, "SYSUT1", "SYSUT2") !== undefined;
  const outcome = isCopied ? " PROCESSING ENDED AT EOD" : " IEB311I CONFLICTING DCB PARAMETERS";
  step.print("SYSPRINT", ["1DATA SET UTILITY - GENERATE", outcome]);
  return isCopied ? 0 : 12;
}

function repro(step, command, say) {
  const operands = [...command.matchAll(/(\w+) *\( *'?([^)']*?)'? *\)/g)];
  const ends = {};
  for (const [, keyword, value] of operands) {
    const [, side, kind] = /^(IN?|O|OUT)(FILE|DATASET|DS)$/.exec(keyword) ?? [];
    if (!side) throw lacks(`THE REPRO PARAMETER ${keyword}`);
    ends[side[0]] = kind === "FILE" ? value : step.allocate(value);
    if (step.has(ends[side[0]])) continue;
    say(`IDC3300I  ERROR OPENING ${value}`);
    return 12;
  }
  const rest = operands.reduce((text, [whole]) => text.replace(whole, ""), command.slice("REPRO".length)).trim();
  if (rest || !ends.I || !ends.O) throw lacks(`THE COMMAND ${command}`);
  const count = copy(step, ends.I, ends.O);
  say(
    count === undefined
      ? "IDC3302I  ACTION ERROR: INVALID RECORD LENGTH"
      : `IDC0005I NUMBER OF RECORDS PROCESSED WAS ${count}`,
  );
  return count === undefined ? 12 : 0;
}

export function idcams(step) {
  if (missing(step, ["SYSPRINT", "SYSIN"])) return 16;
  const say = (text) => step.print("SYSPRINT", [`0${text}`]);
  step.print("SYSPRINT", ["1IDCAMS  SYSTEM SERVICES"]);
  let highest = 0;
  for (const command of commandsIn(step, "SYSIN")) {
    say(` ${command}`);
    const [, reset] = /^SET +MAXCC *= *(\d+)$/.exec(command) ?? [];
    const [, doomed] = /^DEL(?:ETE)? +'?([^\s'(*]+)'?(?: +(?:PURGE|NONVSAM|CLUSTER))*$/.exec(command) ?? [];
    if (reset) {
      highest = Number(reset);
      continue;
    }
    let rc = 0;
    if (command.startsWith("REPRO ")) rc = repro(step, command, say);
    else if (!doomed) throw lacks(`THE IDCAMS COMMAND ${command}`);
    else if (step.system.catalog.delete(doomed)) say(`IDC0550I ENTRY (A) ${doomed} DELETED`);
    else {
      say(`IDC3012I ENTRY ${doomed} NOT FOUND`);
      rc = 8;
    }
    say(`IDC0001I FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS ${rc}`);
    highest = Math.max(highest, rc);
  }
  say(`IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS ${highest}`);
  return highest;
}
