import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { codeOf, InputError, messageOf } from "../errors.ts";
import type { GatewayLogin } from "../gateway/logins.ts";

const SILENCE_SECONDS = 60;

export interface Call {
  method?: "GET" | "PUT" | "POST" | "DELETE";
  /** Below the base path. Each part is escaped. */
  path: string[];
  query?: Record<string, string | undefined>;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
}

/** There was no whole answer, so what was asked may have been done. */
export class Unanswered extends InputError {
  waitMs?: number;
}

/** The request never left this machine. */
export class Unreached extends InputError {}

/** One request, on a connection of its own: one that was kept alive may be closed just as a submit is sent on it. */
export function exchange(
  login: GatewayLogin<"zosmf" | "cics">,
  call: Call,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const { server, port, tls, user, password, basePath } = login;
  const isZosmf = login.type === "zosmf";
  const query = Object.entries(call.query ?? {}).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  const path = [basePath.replace(/\/$/, ""), ...call.path.map(encodeURIComponent)].join("/");
  return new Promise((resolve, reject) => {
    let isSent = false;
    const request = (tls ? https : http).request({
      host: server,
      port,
      method: call.method,
      path: query.length > 0 ? `${path}?${query.join("&")}` : path,
      headers: { ...(isZosmf && { "X-CSRF-ZOSMF-HEADER": "true" }), ...call.headers },
      auth: `${user}:${password}`,
      ca: tls?.ca,
      rejectUnauthorized: tls?.verify,
      agent: false,
      timeout: SILENCE_SECONDS * 1000,
      signal,
    });
    request.on("socket", (socket) => socket.once(tls ? "secureConnect" : "connect", () => (isSent = true)));
    request.on("timeout", () => request.destroy(new Error(`it was silent for ${SILENCE_SECONDS} s`)));
    request.on("response", resolve);
    request.on("error", (error) => {
      if (isSent)
        return reject(new Unanswered(`${isZosmf ? "z/OSMF" : "the bridge"} gave no answer: ${messageOf(error)}`));
      const hint = /CERT|SIGNATURE/.test(codeOf(error) ?? "") ? ". Check the server's name, and tls.ca" : "";
      reject(new Unreached(`${server}:${port} cannot be reached: ${messageOf(error) || codeOf(error)}${hint}`));
    });
    request.end(call.body);
  });
}

/** Ends only where the whole body has come. */
export async function* bodyOf(response: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  const { headers, statusCode } = response;
  if (statusCode === 200 && !headers["content-length"] && !headers["transfer-encoding"]) {
    throw new InputError("the answer has no length and no chunks, so a cut one would not show. Check the proxy");
  }
  let bytes = 0;
  try {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw new InputError(`it is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  if (!response.complete || !response.readableEnded) throw new Unanswered(`the answer was cut after ${bytes} bytes`);
}
