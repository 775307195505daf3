import { buffer } from "node:stream/consumers";
import { scrubbed } from "../../config/secrets.ts";
import { InputError, messageOf } from "../../errors.ts";
import type { GatewayLogin } from "../../gateway/logins.ts";
import { LoginRefused } from "../../gateway/refusals.ts";
import { bodyOf, exchange, Unanswered } from "../../zos/exchange.ts";

export const PROTOCOL = 1;
const MAX_ANSWER_BYTES = 32 * 2 ** 20;
const MAX_QUOTE_LENGTH = 400;

/** Sends it once, whatever comes of that: a program may have changed data. */
export async function askBridge(
  login: GatewayLogin<"cics">,
  service: string,
  signal: AbortSignal,
  request?: object,
): Promise<unknown> {
  const body = request && JSON.stringify(request);
  const headers = { Accept: "application/json", ...(body && { "Content-Type": "application/json" }) };
  const response = await exchange(login, { method: body ? "POST" : "GET", path: [service], headers, body }, signal);
  try {
    const status = response.statusCode as number;
    if (status === 401) {
      const { server, port, user } = login;
      throw new LoginRefused(`the bridge at ${server}:${port} refused the user ${user} or its password`);
    }
    const text = String(await buffer(bodyOf(response, MAX_ANSWER_BYTES)));
    if (status === 200) return jsonIn(text);
    const quote = scrubbed(text, login).replace(/\s+/g, " ").trim().slice(0, MAX_QUOTE_LENGTH);
    throw new (status < 500 ? InputError : Unanswered)(`the bridge answered ${status}${quote && `: ${quote}`}`);
  } finally {
    response.destroy();
  }
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Unanswered("the answer is not a bridge's JSON. Check the port and basePath");
  }
}

export async function ping(login: GatewayLogin<"cics">, seconds: number): Promise<void> {
  const signal = AbortSignal.timeout(seconds * 1000);
  const answer = await askBridge(login, "ping", signal).catch((error: unknown) => {
    throw signal.aborted ? new InputError(`there was no answer within ${seconds} s: ${messageOf(error)}`) : error;
  });
  const { protocol, region } = Object(answer);
  if (protocol !== PROTOCOL)
    throw new InputError(`it is no bridge of protocol ${PROTOCOL}. Check the port and basePath`);
  if (region !== login.region) throw new InputError(`the bridge serves the region ${region}, and not ${login.region}`);
}
