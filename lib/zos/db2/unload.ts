import { randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { frameRecords } from "../../cobol/framing.ts";
import { InputError } from "../../errors.ts";
import type { GatewayLogin } from "../../gateway/logins.ts";
import { LoginRefused } from "../../gateway/refusals.ts";
import { deleteDataSet, readDataSet } from "../data-sets.ts";
import { diagnosisIn } from "../job-log.ts";
import { followJob, purgeJob } from "../jobs.ts";
import { judgeJob } from "../judge-job.ts";
import type { ZosJobReport } from "../model.ts";
import { gathered, lineReader } from "../records.ts";
import { readSpool, spoolFilesOf } from "../spool.ts";
import { submitJob } from "../submit.ts";
import type { Zosmf } from "../zosmf.ts";
import { sqlCardsOf } from "./statement.ts";

const CLEAR_UP_SECONDS = 15;
const MAX_MESSAGE_LENGTH = 500;

/**
 * Has DSNTIAUL run the query, and writes its rows to the file in z/OSMF's record framing. Gives the LOAD statement,
 * which describes them. DSNTEP2's report would cut long values, and show a null as a question mark.
 */
export async function unload(zosmf: Zosmf, sql: string, file: string): Promise<string> {
  const { db2, user } = zosmf.login;
  const name = `${db2?.prefix ?? user.toUpperCase()}.ASSAY.Q${randomBytes(4).toString("hex").slice(1).toUpperCase()}`;
  const submitted = await submitJob(zosmf, { text: jclOf(zosmf.login, sql, name) });
  try {
    const { report, fault } = await followJob(zosmf, submitted);
    if (fault) throw fault;
    zosmf.signal.throwIfAborted();
    const spool = await spoolOf(zosmf, report);
    const expected = unloadedRows(report, spool);
    const rows = await readDataSet(zosmf, { name }, async (records) => {
      let count = 0;
      await pipeline(async function* (): AsyncGenerator<Buffer> {
        for await (const batch of records) {
          count += batch.length;
          yield frameRecords(batch, { recfm: "record" });
        }
      }, createWriteStream(file));
      return count;
    });
    if (rows !== expected) throw new InputError(`Db2 unloaded ${expected} rows, and ${name} holds ${rows}`);
    // A job that failed stays, for those who look into it.
    await purgeJob(zosmf, report).catch(onlyRefusals);
    return spool.get("SYSPUNCH") ?? "";
  } finally {
    await deleteDataSet(zosmf.regardless(CLEAR_UP_SECONDS), name).catch(onlyRefusals);
  }
}

function onlyRefusals(error: unknown): void {
  if (error instanceof LoginRefused) throw error;
}

function jclOf({ jobCard, db2 }: GatewayLogin<"zosmf">, sql: string, result: string): string {
  if (!jobCard || !db2) throw new InputError('it needs "db2" and "jobCard" in assay.config.json to run a query');
  return [
    ...jobCard,
    "//UNLOAD   EXEC PGM=IKJEFT01,DYNAMNBR=20",
    ...db2.libraries.map((library, at) => `//${at === 0 ? "STEPLIB " : "        "} DD DISP=SHR,DSN=${library}`),
    ...["SYSTSPRT", "SYSPRINT", "SYSPUNCH"].map((dd) => `//${dd} DD SYSOUT=*`),
    `//SYSREC00 DD DSN=${result},`,
    "//            DISP=(NEW,CATLG,DELETE),UNIT=SYSALLDA,",
    "//            SPACE=(CYL,(5,200),RLSE)",
    "//SYSTSIN  DD *",
    ` DSN SYSTEM(${db2.subsystem})`,
    ` RUN PROGRAM(DSNTIAUL) PLAN(${db2.plan}) PARMS('SQL')${db2.runlib ? ` -\n LIB('${db2.runlib}')` : ""}`,
    " END",
    "/*",
    "//SYSIN    DD *",
    ...sqlCardsOf(sql),
    "/*",
  ].join("\n");
}

/** By DD name. */
async function spoolOf(zosmf: Zosmf, job: ZosJobReport): Promise<Map<string, string>> {
  const spool = new Map<string, string>();
  for (const file of await spoolFilesOf(zosmf, job)) {
    if (file.dd === "JESJCL") continue;
    const records = await readSpool(zosmf, job, file, gathered);
    spool.set(file.dd, records.map(lineReader(zosmf.login.encoding)).join("\n"));
  }
  return spool;
}

/** Even a warning is an error: it may tell of a value that was cut. */
function unloadedRows(report: ZosJobReport, spool: Map<string, string>): number {
  const print = spool.get("SYSPRINT") ?? "";
  const [complaint] =
    /^.?\s*DSNT40[48]I SQLCODE.*(\n(?!.?\s*DSNT).*)*(\n.?\s*DSNT418I SQLSTATE *= \w+)?/m.exec(print) ?? [];
  const diagnosis =
    complaint?.replace(/^.?\s*DSNT\d+I /gm, "").replace(/\s+/g, " ") ?? diagnosisIn([...spool.values()].join("\n"));
  const { kind, account } = judgeJob({ maxcc: 0, steps: [] }, report);
  const rows = /^.?\s*DSNT495I SUCCESSFUL UNLOAD\D*(\d+) ROWS/m.exec(print)?.[1];
  if (kind === "success" && complaint === undefined && rows !== undefined) return Number(rows);
  throw new InputError(`${diagnosis?.slice(0, MAX_MESSAGE_LENGTH) ?? "DSNTIAUL unloaded no result"} (${account})`);
}
