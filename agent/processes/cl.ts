import { writeFile } from "node:fs/promises";
import type { ClProgram } from "../../lib/ibmi/model.ts";
import { within } from "../../lib/ibmi/within.ts";
import type { Ending } from "../../lib/run/job.ts";
import { loginsOf, tellProgress } from "../gateway.ts";
import type { Visit } from "../visit.ts";
import type { ProcessContext, Ran } from "./kind.ts";

export async function admitCl({ connection }: ClProgram, visit: Visit): Promise<void> {
  await loginsOf(visit).loginOf(connection, "ibmi");
}

export async function runClCommand(program: ClProgram, context: ProcessContext): Promise<Ran> {
  const { runCl } = await import("../../lib/ibmi/run-cl.ts");
  const { process, signal: cancel, consoleFile } = context;
  const logins = loginsOf(context);
  const cutShort = (): Ending => ({ kind: cancel.aborted ? "stopped" : "timed-out" });
  const run = await logins.use(program.connection, "ibmi", (login) =>
    within(process.timeoutSeconds, cancel, (deadline) => {
      const onRefusal = (error: Error): Promise<unknown> => logins.accountOf(error, login);
      const tell = (text: string): Promise<void> => tellProgress(context, text);
      return runCl(program, { ...login, onRefusal }, { deadline, cancel, tell }).catch((error: unknown) => {
        if (!deadline.aborted) throw error;
        return undefined;
      });
    }),
  );
  if (!run) return { ending: cutShort() };
  await writeFile(consoleFile, (run.log?.lines ?? []).map((line) => `${line}\n`).join(""));
  return { ending: run.isCutShort ? cutShort() : { kind: "reported" }, remote: { kind: "cl", ...run.facts } };
}
