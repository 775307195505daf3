import { dsntep2 } from "../db2/dsntep2.ts";
import { dsntiaul } from "../db2/dsntiaul.ts";
import { lacks } from "../endings.ts";
import { commandsIn } from "./utilities.ts";

const DB2_PROGRAMS = { DSNTIAUL: dsntiaul, DSNTEP2: dsntep2, DSNTEP4: dsntep2 };

function operandsOf(command, allowed) {
  const operands = {};
  const rest = command.replace(/^\w+/, "").replace(/(\w+) *\(('[^']*'|[^)]*)\)/g, (_, keyword, value) => {
    const name = allowed.find((one) => one.startsWith(keyword));
    if (!name) throw lacks(`THE OPERAND ${keyword} OF ${command.split(" ")[0]}`);
    operands[name] = value.replace(/^'|'$/g, "");
    return "";
  });
  if (rest.trim()) throw lacks(`THE COMMAND ${command}`);
  return operands;
}

async function run(step, command, say) {
  const { PROGRAM, PLAN = PROGRAM, PARMS = "" } = operandsOf(command, ["PROGRAM", "PLAN", "PARMS", "LIBRARY"]);
  const { plans } = step.system.db2;
  if (!DB2_PROGRAMS[PROGRAM]) throw lacks(`THE DB2 PROGRAM ${PROGRAM}`);
  if (!plans || plans.includes(PLAN)) return DB2_PROGRAMS[PROGRAM]({ ...step, parm: PARMS });
  say(`DSNE106E PLAN ${PLAN} NOT AUTHORIZED FOR SUBSYSTEM ${step.system.db2.subsystem} AND AUTH ID ${step.job.owner}`);
  return 8;
}

/** TSO in batch, as far as the DSN command. IKJEFT01 ends with its last command's code, the others at the first fault. */
export async function tso(step) {
  if (step.parm) throw lacks(`A PARM FOR ${step.program}`);
  const say = (text) => step.print("SYSTSPRT", [` ${text}`]);
  let isInDsn = false;
  let rc = 0;
  for (const command of commandsIn(step, "SYSTSIN")) {
    say(isInDsn ? "DSN" : "READY");
    say(` ${command}`);
    const [verb] = command.split(" ");
    if (verb === "DSN" && !isInDsn) {
      const { SYSTEM = "DSN" } = operandsOf(command, ["SYSTEM", "RETRY"]);
      isInDsn = SYSTEM === step.system.db2?.subsystem;
      rc = isInDsn ? 0 : 12;
      if (!isInDsn) say(`DSNE110E ${SYSTEM} NOT VALID SUBSYSTEM ID, COMMAND TERMINATED`);
    } else if (verb === "END") isInDsn = false;
    else if (verb !== "RUN") throw lacks(`THE TSO COMMAND ${verb}`);
    else if (isInDsn) rc = Math.max(rc, await run(step, command, say));
    else say("IKJ56701I MISSING DATA SET NAME");
    if (rc && !isInDsn && step.program !== "IKJEFT01") break;
  }
  say("READY");
  say("END");
  return rc;
}
