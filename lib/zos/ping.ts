import { InputError } from "../errors.ts";
import type { GatewayLogin } from "../gateway/logins.ts";
import { JOBS } from "./jobs.ts";
import { Zosmf } from "./zosmf.ts";

/** Lists a job of the user's: /info would answer without a login. */
export async function ping(login: GatewayLogin<"zosmf">, seconds: number): Promise<void> {
  const zosmf = new Zosmf(login, AbortSignal.timeout(seconds * 1000));
  const jobs = await zosmf.json({ path: JOBS, query: { "max-jobs": "1" } }).catch((error: unknown) => {
    throw zosmf.signal.aborted ? new InputError(`there was no answer within ${seconds} s`) : error;
  });
  if (!Array.isArray(jobs)) throw new InputError("the answer is no list of jobs. Check the port and basePath");
}
