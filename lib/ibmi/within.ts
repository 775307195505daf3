import { InputError } from "../errors.ts";

/** Whatever was asked may or may not have been done. */
export class LostConnection extends InputError {}

/** Gives `work` a signal that aborts with `outer`, or when the time is up. */
export async function within<T>(
  seconds: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const limit = new AbortController();
  const late = (): void => limit.abort(new LostConnection(`there was no answer within ${seconds} s`));
  const stop = (): void => limit.abort(outer?.reason);
  const timer = setTimeout(late, seconds * 1000);
  if (outer?.aborted) stop();
  outer?.addEventListener("abort", stop);
  try {
    return await work(limit.signal);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener("abort", stop);
  }
}
