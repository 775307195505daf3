import { InputError } from "../errors.ts";
import type { ReadAs } from "../run/job.ts";
import type { Fetcher, Fetching } from "./fetcher.ts";
import type { Logins } from "./logins.ts";
import type { DataSetType } from "./types.ts";

const FETCHERS: { [T in DataSetType]: () => Promise<{ fetcher: Fetcher<T> }> } = {
  zosmf: () => import("../zos/fetcher.ts"),
  ibmi: () => import("../ibmi/fetcher.ts"),
};

export async function fetchRemote(logins: Logins, fetching: Omit<Fetching, "login">): Promise<ReadAs> {
  const { connection, type, timeoutSeconds } = fetching.request;
  const fetcher = (await FETCHERS[type]()).fetcher as Fetcher;
  const late = AbortSignal.timeout(timeoutSeconds * 1000);
  const signal = AbortSignal.any([fetching.signal, late]);
  return logins
    .use(connection, type, (login) => fetcher({ ...fetching, login, signal }))
    .catch((error: unknown) => {
      if (!late.aborted) throw error;
      throw new InputError(`it was not fetched within ${timeoutSeconds} s. Set timeout on the source to allow more`);
    });
}
