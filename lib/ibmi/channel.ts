import WebSocket from "ws";

const MAX_REPLY_BYTES = 256 * 1024 * 1024;
/** A command can be silent for hours, and a firewall forgets a silent connection. */
const KEEP_ALIVE_MS = 30_000;

export interface Address {
  server: string;
  port: number;
  user: string;
  /** The secret itself. */
  password: string;
  tls?: { ca?: string; verify: boolean };
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

/** The server writes every digit of a decimal, and JSON.parse would round it, so each number stays text. */
export function parseExactly(json: string): unknown {
  return JSON.parse(json.replace(STRING_OR_NUMBER, (token, number) => (number ? `"${number}"` : token)));
}

/** A socket to Mapepire that tells its owner of an error, and not the client, which would print it among the results. */
export class Channel extends WebSocket {
  readonly #onFault: (error: Error) => void;

  constructor({ server, port, user, password, tls }: Address, onFault: (error: Error) => void) {
    super(`wss://${server.includes(":") ? `[${server}]` : server}:${port}/db/`, {
      headers: { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` },
      ca: tls?.ca,
      rejectUnauthorized: tls?.verify !== false,
      maxPayload: MAX_REPLY_BYTES,
    });
    this.#onFault = onFault;
    this.once("upgrade", ({ socket }) => socket.setKeepAlive(true, KEEP_ALIVE_MS));
  }

  override emit(event: string | symbol, ...args: unknown[]): boolean {
    if (event !== "error") return super.emit(event, ...args);
    this.#onFault(args[0] as Error);
    return true;
  }
}
