// The IBM i behind the scripted Mapepire. It executes no SQL and no program: it recognises statements, and keeps jobs,
// logs and spooled files. What it does not know fails. A script has:
//   password, libraries (those that exist), names (in its certificate),
//   programs: { NAME: { messages, escape, spool: [[name, lines]], endCode, stays, print, noLog } }, where `stays` is
//     RUN, MSGW, HELD (on its queue) or QUEUE (the queue is held), and print(lines) alters QPJOBLOG,
//   queries: { sql: table or "never" }, members: { "LIB/FILE(MEMBER)": table }. A table is { columns, rows, hex }.
import { logTable, message, printLog } from "./mapepire-job-log.ts";

export class SqlFailure extends Error {}

/** A command's name, and the text of each keyword's value. */
export function parseCommand(command) {
  const [name, ...tokens] = command.match(/'(?:[^']|'')*'|[()]|\s+|[^\s()']+/g);
  const values = {};
  let [depth, keyword] = [0, ""];
  for (const token of tokens) {
    if (token === ")") depth--;
    if (depth > 0) values[keyword] += token;
    else if (token === "(") {
      if (keyword in values) throw new Error(`${keyword} is repeated in ${command}`);
      values[keyword] = "";
    } else if (token !== ")") keyword = token;
    if (token === "(") depth++;
  }
  return { name: name.replace("QSYS/", ""), values };
}

const texts = (names, rows) => ({ columns: Object.fromEntries(names.map((name) => [name, "VARCHAR"])), rows });
const escapeOf = (id, text, from) => message(id, "ESCAPE", id === "CPF0001" ? 30 : 40, text, from, "QCMD");

export class System {
  jobs = new Map();
  spool = [];

  constructor(script) {
    this.script = script;
  }

  #newJob(user, name, rest) {
    const job = { name: `${100_001 + this.jobs.size}/${user}/${name}`, user, status: "*ACTIVE", log: [], ...rest };
    this.jobs.set(job.name, job);
    return job;
  }

  serverJob(user, properties) {
    return this.#newJob("QUSER", "QZDASOINIT", { currentUser: user.toUpperCase(), properties });
  }

  async command(job, text) {
    const { name, values } = parseCommand(text);
    const from = job.log.length;
    const missing = (values.LIBL ?? values.INLLIBL)
      ?.split(" ")
      .find((library) => !library.startsWith("*") && !this.script.libraries?.includes(library));
    let ending = {};
    if (missing) ending = { escape: escapeOf("CPF2110", `Library ${missing} not found.`, "QLICHLLE") };
    else if (name === "OVRPRTF") job.userData = values.USRDTA.slice(1, -1);
    else if (name === "SBMJOB") this.#submit(job, values);
    else if (name === "ENDJOB") this.#end(this.jobs.get(values.JOB), 50);
    else if (name !== "CHGJOB" && name !== "CHGLIBL") ending = this.#call(job, text);
    if (ending.stays) await new Promise(() => {});
    if (ending.escape) job.log.push(ending.escape);
    return { failed: Boolean(ending.escape), log: ending.noLog ? undefined : logTable(job.log.slice(from)) };
  }

  #programOf(text) {
    const { name, values } = parseCommand(text);
    const called = name === "CALL" ? values.PGM.split("/").at(-1) : name;
    return (
      this.script.programs?.[called] ?? {
        messages: [message("CPD0170", "DIAGNOSTIC", 30, `Program ${called} in library *LIBL not found.`, "QCLCLCPR")],
        escape: escapeOf("CPF0001", "Error found on CALL command.", "QCLCLCPR"),
      }
    );
  }

  #call(job, text) {
    const program = this.#programOf(text);
    job.stays = program.stays;
    job.log.push(...(program.messages ?? []));
    for (const [name, lines] of program.spool ?? []) this.#print(job, name, lines);
    return program;
  }

  /** What a server job prints belongs to its user's QPRTJOB, which has printed before. */
  #print(job, name, lines) {
    const owner = job.currentUser ? `099999/${job.currentUser}/QPRTJOB` : job.name;
    const number = this.spool.filter((file) => file.owner === owner).length + (job.currentUser ? 41 : 1);
    this.spool.push({ owner, name, number, lines, userData: job.userData });
  }

  #submit(submitter, { CMD, JOB, LOG, INQMSGRPY }) {
    const job = this.#newJob(submitter.currentUser, JOB, { status: "*JOBQ", command: CMD, polls: 0 });
    Object.assign(job, { printsLog: LOG === "4 00 *SECLVL", program: this.#programOf(CMD) });
    if (INQMSGRPY !== "*DFT") job.program = { stays: "MSGW" };
    const text = `Job ${job.name} submitted to job queue QBATCH in library QGPL.`;
    submitter.log.push(message("CPC1221", "COMPLETION", 0, text, "QWTCCSBJ"));
  }

  /** A submitted job takes a step each time that it is looked at. */
  #advance(job) {
    if (!job.program || job.polls++ === 0 || job.status === "*OUTQ") return;
    const { stays, escape: last, endCode = last ? 20 : 0 } = job.program;
    if (job.status === "*JOBQ" && stays !== "HELD" && stays !== "QUEUE") {
      job.status = "*ACTIVE";
      job.log.push(message("CPF1124", "INFORMATIONAL", 0, `Job ${job.name} started.`, "QWTPIIPP", "*EXT"));
      job.log.push(message(null, "REQUEST", 0, `-${job.command}`, "QWTSCSBJ", "QCMD"));
      this.#call(job, job.command);
    } else if (!stays) {
      if (last) job.log.push(last);
      this.#end(job, endCode);
    }
  }

  #end(job, endCode) {
    Object.assign(job, { status: "*OUTQ", endCode });
    const text = `Job ${job.name} ended on 01/31/26 at 23:59:59; .018 seconds used; end code ${endCode} .`;
    job.log.push(message("CPF1164", "COMPLETION", 0, text, "QWTMCEOJ", "*EXT"));
    const { noLog, print = (lines) => lines } = job.program ?? {};
    if (job.printsLog && !noLog) this.#print(job, "QPJOBLOG", print(printLog(job.name, job.log)));
    job.onEnd?.();
  }

  async sql(job, sql, parameters) {
    if (job.properties.access === "read only" && !/^(SELECT|WITH)/i.test(sql)) throw new SqlFailure("Access denied.");
    if (parameters.length !== sql.replace(/'[^']*'/g, "").split("?").length - 1)
      throw new SqlFailure("Descriptor index not valid.");
    const scripted = this.script.queries?.[sql];
    if (scripted === "never") return new Promise(() => {});
    if (scripted) return scripted;
    if (sql.includes("QTEMP.")) return this.#member(job, sql);
    const service = /TABLE\((?:QSYS2|SYSTOOLS)\.(\w+)\(/.exec(sql)?.[1];
    if (!(service in this.#services))
      throw new SqlFailure(`[SQL0204] ${sql.split(" ").at(-1)} in *LIBL type *FILE not found.`);
    return this.#services[service](parameters, sql);
  }

  #services = {
    GET_JOB_INFO: ([name]) => {
      const job = this.jobs.get(name);
      this.#advance(job);
      const activity = job.status === "*ACTIVE" ? (job.stays ?? "RUN") : null;
      return { columns: { V_JOB_STATUS: "CHAR", V_ACTIVE_JOB_STATUS: "CHAR" }, rows: [[job.status, activity]] };
    },
    JOB_INFO: ([, name]) => {
      const held = (what) => (this.jobs.get(name).program.stays === what ? "HELD" : "RELEASED");
      const names = ["JOB_QUEUE_LIBRARY", "JOB_QUEUE_NAME", "JOB_QUEUE_STATUS", "QUEUE_STATUS"];
      return texts(names, [["QGPL", "QBATCH", held("HELD"), held("QUEUE")]]);
    },
    JOBLOG_INFO: ([name]) => {
      if (this.jobs.get(name).status !== "*ACTIVE") throw new SqlFailure("[SQL0443] JOB NOT ACTIVE");
      return logTable(this.jobs.get(name).log);
    },
    SPOOLED_FILE_INFO: ([wanted], sql) => ({
      columns: { QUALIFIED_JOB_NAME: "VARCHAR", SPOOLED_FILE_NAME: "VARCHAR", SPOOLED_FILE_NUMBER: "INTEGER" },
      rows: this.spool
        .filter((file) => file[sql.includes("USER_DATA =>") ? "userData" : "owner"] === wanted)
        .map(({ owner, name, number }) => [owner, name, number]),
    }),
    SPOOLED_FILE_DATA: (address) => {
      const { lines } = this.spool.find(({ owner, name, number }) => `${[owner, name, number]}` === `${address}`);
      return texts(
        ["SPOOLED_DATA"],
        lines.map((line) => [line.padEnd(132)]),
      );
    },
  };

  #member(job, sql) {
    const alias = /^CREATE ALIAS QTEMP\.\w+ FOR "(.+?)"\."(.+?)"(?: \("(.+)"\))?$/.exec(sql);
    if (alias) {
      if (job.alias) throw new SqlFailure("[SQL0601] The alias in QTEMP type *FILE already exists.");
      job.alias = `${alias[1]}/${alias[2]}(${alias[3] ?? ""}`;
      return undefined;
    }
    const members = Object.entries(this.script.members ?? {});
    const table = members.find(
      ([name]) => name === `${job.alias})` || (job.alias.endsWith("(") && name.startsWith(job.alias)),
    )?.[1];
    if (!table) throw new SqlFailure(`[SQL0204] ${job.alias.split(/[/(]/).findLast(Boolean)} type *MEM not found.`);
    if (sql.endsWith("WHERE 0 = 1")) return { ...table, rows: [] };
    const { columns, rows } = sql.includes("HEX(") ? texts(Object.keys(table.columns), table.hex) : table;
    return { columns, rows: sql.includes("ORDER BY RRN(") ? rows : rows.toReversed() };
  }
}
