import { scrubbed } from "../../lib/config/secrets.ts";
import { LoginRefused } from "../../lib/gateway/refusals.ts";
import { programFiles } from "../../lib/scenario/programs.ts";
import { writeJobLog } from "../../lib/zos/job-log.ts";
import { followJob } from "../../lib/zos/jobs.ts";
import { standingOf } from "../../lib/zos/judge-job.ts";
import type { JobProgram, ZosJobReport } from "../../lib/zos/model.ts";
import { FateUnknown, submitJob } from "../../lib/zos/submit.ts";
import { uploadAll } from "../../lib/zos/uploads.ts";
import { Zosmf } from "../../lib/zos/zosmf.ts";
import { loginsOf, tellProgress } from "../gateway.ts";
import type { Visit } from "../visit.ts";
import { findFile, loadJcl, loadUploads } from "./job-files.ts";
import type { ProcessContext, Ran } from "./kind.ts";

const SPOOL_SECONDS = 1800;
/** A run that is stopped waits only so long for its host. */
const LAST_SPOOL_SECONDS = 15;

export async function admitJob(program: JobProgram, visit: Visit): Promise<void> {
  await loginsOf(visit).loginOf(program.connection, "zosmf");
  for (const file of programFiles(program)) await findFile(file, visit);
}

export function runJob(program: JobProgram, context: ProcessContext): Promise<Ran> {
  const { process, signal, consoleFile } = context;
  const logins = loginsOf(context);
  return logins.use(program.connection, "zosmf", async (login): Promise<Ran> => {
    const late = AbortSignal.timeout(process.timeoutSeconds * 1000);
    const zosmf = new Zosmf(login, AbortSignal.any([signal, late]));
    const interrupted = (): Ran["ending"] => ({ kind: signal.aborted ? "stopped" : "timed-out" });
    const lost = async (what: string, error: unknown): Promise<Ran["ending"]> => ({
      kind: "lost",
      message: `${what}${await logins.accountOf(error, login)}`,
    });

    let submitted: ZosJobReport;
    try {
      const jcl = await loadJcl(program, login.encoding, context);
      await uploadAll(zosmf, await loadUploads(program, context));
      submitted = await submitJob(zosmf, jcl, process.parameters);
    } catch (error) {
      if (error instanceof FateUnknown) return { ending: await lost("", error) };
      if (zosmf.signal.aborted && !(error instanceof LoginRefused)) return { ending: interrupted() };
      throw error;
    }

    const { report: remote, fault } = await followJob(zosmf, submitted, progressTeller(context));
    if (typeof remote.cancelled === "string") remote.cancelled = scrubbed(remote.cancelled, login);
    if (remote.status !== "OUTPUT") {
      const ending = fault ? await lost("the job could not be followed: ", fault) : interrupted();
      await writeJobLog(zosmf.regardless(LAST_SPOOL_SECONDS), remote, consoleFile).catch((error: unknown) =>
        logins.accountOf(error, login),
      );
      return { ending, remote };
    }
    try {
      const reader = new Zosmf(login, AbortSignal.any([signal, AbortSignal.timeout(SPOOL_SECONDS * 1000)]));
      remote.diagnosis = await writeJobLog(reader, remote, consoleFile);
      return { ending: { kind: "reported" }, remote };
    } catch (error) {
      // Checks may read the log, and part of one would let them pass.
      return { ending: signal.aborted ? interrupted() : await lost("its spool could not be fetched: ", error), remote };
    }
  });
}

function progressTeller(visit: Visit): (report: ZosJobReport) => Promise<void> {
  let told = "";
  return async (report) => {
    const text = `job ${report.name}(${report.id}) is ${standingOf(report)}`;
    if (text !== told) await tellProgress(visit, text);
    told = text;
  };
}
