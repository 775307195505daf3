import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { scrubbed } from "../config/secrets.ts";
import { InputError } from "../errors.ts";
import type { GatewayLogin } from "../gateway/logins.ts";
import { LoginRefused } from "../gateway/refusals.ts";
import { bodyOf, type Call, exchange, Unanswered, Unreached } from "./exchange.ts";

const ATTEMPTS = 6;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 10_000;
const BUSY_STATUSES = [429, 502, 503, 504];
const JSON_LIMITS = { seconds: 60, bytes: 16 * 2 ** 20 };
const DATA_LIMITS = { seconds: 1800, bytes: 4 * 2 ** 30 };
const MAX_QUOTE_LENGTH = 400;

/** z/OSMF's own no. */
export class Declined extends InputError {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

type Consume<T> = (body: AsyncIterable<Buffer>) => Promise<T>;

/** The z/OSMF of one login. Requests go one at a time, so that a wrong password is sent once. */
export class Zosmf {
  readonly login: GatewayLogin<"zosmf">;
  readonly signal: AbortSignal;
  #shared: { refusal?: LoginRefused } = {};

  constructor(login: GatewayLogin<"zosmf">, signal: AbortSignal) {
    this.login = login;
    this.signal = signal;
  }

  /** For what must be done even after the signal: learning a submit's fate, cancelling, clearing up. */
  regardless(seconds: number): Zosmf {
    const other = new Zosmf(this.login, AbortSignal.timeout(seconds * 1000));
    other.#shared = this.#shared;
    return other;
  }

  /** For a call that does no harm when it is repeated. */
  json<T>(call: Call): Promise<T> {
    return this.#retrying(() => this.jsonOnce<T>(call));
  }

  jsonOnce<T>(call: Call): Promise<T> {
    return this.#once(call, JSON_LIMITS, async (body) => parseAnswer((await buffer(body)).toString()) as T);
  }

  /** Likewise harmless. After a cut, `consume` is called afresh, and must start over. */
  transfer<T>(call: Call, consume: Consume<T>): Promise<T> {
    return this.#retrying(() => this.#once(call, DATA_LIMITS, consume));
  }

  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.signal });
  }

  async #retrying<T>(attempt: () => Promise<T>): Promise<T> {
    for (let count = 1; ; count++) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Unanswered)) throw error;
        if (count === ATTEMPTS) throw new Unanswered(`${error.message} (tried ${ATTEMPTS} times)`);
        await this.pause(Math.min(error.waitMs ?? FIRST_WAIT_MS * 2 ** (count - 1), LONGEST_WAIT_MS));
      }
    }
  }

  async #once<T>(call: Call, limits: typeof JSON_LIMITS, consume: Consume<T>): Promise<T> {
    if (this.#shared.refusal) throw this.#shared.refusal;
    const late = AbortSignal.timeout(limits.seconds * 1000);
    let response: IncomingMessage | undefined;
    try {
      response = await exchange(this.login, call, AbortSignal.any([this.signal, late]));
      const status = response.statusCode as number;
      if (status >= 200 && status < 300) return await consume(bodyOf(response, limits.bytes));
      throw await this.#faultOf(response, status);
    } catch (error) {
      const isOverdue = late.aborted && !(error instanceof Unreached);
      throw isOverdue ? new Unanswered(`z/OSMF gave no whole answer within ${limits.seconds} s`) : error;
    } finally {
      response?.destroy();
    }
  }

  async #faultOf(response: IncomingMessage, status: number): Promise<InputError> {
    if (status === 401) {
      const { server, port, user } = this.login;
      this.#shared.refusal = new LoginRefused(`z/OSMF at ${server}:${port} refused the user ${user} or its password`);
      return this.#shared.refusal;
    }
    const text = await buffer(bodyOf(response, JSON_LIMITS.bytes)).then(String, () => "");
    const message = [`z/OSMF answered ${status}`, this.#quote(text)].filter(Boolean).join(": ");
    if (!BUSY_STATUSES.includes(status)) return new Declined(status, message);
    const seconds = Number(response.headers["retry-after"]);
    return Object.assign(new Unanswered(message), { waitMs: seconds > 0 ? seconds * 1000 : undefined });
  }

  /** Scrubbed before it is cut, which could leave half a password. */
  #quote(body: string): string {
    return scrubbed(complaintIn(body), this.login).replace(/\s+/g, " ").trim().slice(0, MAX_QUOTE_LENGTH);
  }
}

function complaintIn(body: string): string {
  try {
    const { message, details } = JSON.parse(body);
    return [message, details].flat().filter(Boolean).join(" ");
  } catch {
    return body.replace(/<[^<>]*>/g, " ");
  }
}

/** z/OSMF leaves the control characters of odd member names unescaped. */
function parseAnswer(text: string): unknown {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  try {
    return JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"/gs, (string) => string.replace(/\p{Cc}/gu, escaped)) || "{}");
  } catch {
    throw new Unanswered("the answer is not z/OSMF's JSON. Check the port and basePath");
  }
}
