import { setTimeout as sleep } from "node:timers/promises";
import { LoginRefused } from "../gateway/refusals.ts";
import { type Login, Session } from "./session.ts";
import { LostConnection, within } from "./within.ts";

/** For a login, or for one of Assay's own commands or questions. */
export const ANSWER_SECONDS = 60;
const MAX_RECONNECTIONS = 3;
const RECONNECT_MS = 500;

export async function logIn(login: Login, signal: AbortSignal): Promise<Session> {
  const session = new Session(login);
  await within(ANSWER_SECONDS, signal, (limit) => session.open(limit)).catch((error: unknown) => {
    if (!(error instanceof LostConnection)) throw error;
    throw new LostConnection(`cannot connect to ${login.server}:${login.port}: ${error.message}`);
  });
  return session;
}

/** For what is safe to ask twice: it connects again when the connection is lost, but never after a refused login. */
export class Link {
  readonly #login: Login;
  #session: Session | undefined;
  #refusal: LoginRefused | undefined;

  constructor(login: Login, session?: Session) {
    this.#login = login;
    this.#session = session;
  }

  async ask<T>(
    question: (session: Session, signal: AbortSignal) => Promise<T>,
    signal: AbortSignal,
    seconds = ANSWER_SECONDS,
  ): Promise<T> {
    for (let losses = 0; ; losses++) {
      if (this.#refusal) throw this.#refusal;
      try {
        this.#session ??= await logIn(this.#login, signal);
        const session = this.#session;
        return await within(seconds, signal, (limit) => question(session, limit));
      } catch (error) {
        if (error instanceof LoginRefused) this.#refusal = error;
        if (!(error instanceof LostConnection)) throw error;
        this.close();
        if (losses === MAX_RECONNECTIONS || signal.aborted) throw error;
        await sleep(losses * losses * RECONNECT_MS, undefined, { signal });
      }
    }
  }

  close(): void {
    this.#session?.close();
    this.#session = undefined;
  }
}
