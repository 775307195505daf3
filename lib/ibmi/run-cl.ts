import type { GatewayLogin } from "../gateway/logins.ts";
import type { CommandRun, Limits } from "./command-run.ts";
import { logIn } from "./link.ts";
import type { ClProgram } from "./model.ts";
import { runDirectly } from "./run-directly.ts";
import type { Login } from "./session.ts";
import { submitAndWait } from "./submit.ts";

/** It rejects only where the command has not been sent. */
export async function runCl(
  program: ClProgram,
  login: GatewayLogin<"ibmi"> & Login,
  limits: Limits,
): Promise<CommandRun> {
  const settled: ClProgram = {
    ...program,
    libraries: program.libraries ?? login.libraries,
    jobDescription: program.jobDescription ?? login.jobDescription,
    jobQueue: program.jobQueue ?? login.jobQueue,
  };
  const session = await logIn({ ...login, iasp: program.iasp ?? login.iasp }, limits.deadline);
  return (program.submit ? submitAndWait : runDirectly)(session, settled, limits).finally(() => session.close());
}
