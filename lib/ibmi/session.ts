import type { EventEmitter } from "node:events";
import mapepire, { type JDBCOptions, type QueryResult, type SQLJob } from "@ibm/mapepire-js";
import { scrubbed } from "../config/secrets.ts";
import type { Value } from "../datasets/dataset.ts";
import { InputError, messageOf } from "../errors.ts";
import { LoginRefused } from "../gateway/refusals.ts";
import { type Address, Channel, parseExactly } from "./channel.ts";
import { LostConnection } from "./within.ts";

const PAGE_ROWS = 1000;

const FORMATS: JDBCOptions = { naming: "system", "date format": "iso", "time format": "jis", "decimal separator": "." };

/** An IASP that is unknown or varied off, which is told only to a user who has been let in. */
const NO_DATABASE = /SQL0950|SQL7061|relational database/i;

export interface Login extends Address {
  iasp?: string;
  /** Hears of a refusal, also of one that ends up only in a report. */
  onRefusal?(error: LoginRefused): Promise<unknown>;
}

export interface Page {
  columns: { name: string; type: string }[];
  rows: Value[][];
}

export type Row = Record<string, Value>;

export interface CommandReply {
  /** Why the command failed. */
  error?: string;
  /** What it added to the job log. Absent where the server could not tell. */
  log?: Row[];
}

/** The private parts of the client through which it is given a socket and its replies. */
interface ClientParts {
  getChannel(): Promise<Channel>;
  responseEmitter: EventEmitter;
}

/** One job on the server. Every fault is an InputError that holds no password, and no call outlives the connection. */
export class Session {
  readonly login: Login;
  readonly #client: SQLJob;
  readonly #lost = new AbortController();
  #channel: Channel | undefined;
  #unanswered = 0;

  constructor(login: Login, options: JDBCOptions = {}) {
    this.login = login;
    this.#client = new mapepire.SQLJob({ ...FORMATS, ...(login.iasp && { "database name": login.iasp }), ...options });
    (this.#client as unknown as ClientParts).getChannel = () => this.#connect();
  }

  /** number/user/name */
  get job(): string {
    return this.#client.id ?? "";
  }

  /** Whether the job is at work on a request of ours. Once the connection is lost, it may be serving someone else. */
  get isBusy(): boolean {
    return this.#unanswered > 0 && this.job !== "" && !this.#lost.signal.aborted;
  }

  async open(signal?: AbortSignal): Promise<void> {
    const { server: host, user, password } = this.login;
    try {
      await this.#ask(() => this.#client.connect({ host, user, password }), signal);
    } catch (error) {
      this.close();
      const reason = messageOf(error);
      const isRefusal = error instanceof LostConnection ? /response: 40[13]$/.test(reason) : !NO_DATABASE.test(reason);
      if (!isRefusal || error === signal?.reason) throw error;
      const refusal = new LoginRefused(`the login of ${user} was refused: ${reason}`);
      await this.login.onRefusal?.(refusal);
      throw refusal;
    }
  }

  async *pages(sql: string, parameters?: string[], signal?: AbortSignal, size = PAGE_ROWS): AsyncGenerator<Page> {
    const query = this.#client.query<Value[]>(sql, { parameters, isTerseResults: true });
    let reply = await this.#ask(() => query.execute(size), signal);
    const columns = reply.metadata?.columns ?? [];
    for (;;) {
      yield { columns, rows: rowsIn(reply, columns.length) };
      if (reply.is_done) return;
      reply = await this.#ask(() => query.fetchMore(size), signal);
    }
  }

  async rows(sql: string, parameters: string[], signal: AbortSignal): Promise<Row[]> {
    const all: Row[] = [];
    for await (const { columns, rows } of this.pages(sql, parameters, signal)) {
      all.push(...rows.map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at] ?? null]))));
    }
    return all;
  }

  /** For a statement that gives no rows. */
  async execute(sql: string, signal: AbortSignal): Promise<void> {
    await this.#ask(() => this.#client.query(sql).execute(), signal);
  }

  async command(command: string, signal: AbortSignal): Promise<CommandReply> {
    const { success, error, data } = await this.#ask(() => this.#client.clcommand(command).execute(), signal);
    return {
      error: success === true ? undefined : scrubbed(error ?? "no reason was given", this.login),
      log: Array.isArray(data) ? data : undefined,
    };
  }

  /** A polite close would wait on a server that is busy with a command. */
  close(): void {
    this.#lose("the connection was closed");
  }

  #connect(): Promise<Channel> {
    const channel = new Channel(this.login, (error) => this.#lose(reasonOf(error)));
    this.#channel = channel;
    channel.on("close", () => this.#lose("the connection was lost"));
    channel.on("message", (data) => {
      try {
        const reply = parseExactly(String(data)) as { id: string };
        const isAwaited = (this.#client as unknown as ClientParts).responseEmitter.emit(reply.id, reply);
        if (!isAwaited) this.#lose("the server answered something that was not asked");
      } catch {
        this.#lose("the server's reply is cut short, or not JSON");
      }
    });
    return new Promise((resolve) => channel.once("open", () => resolve(channel)));
  }

  #lose(reason: string): void {
    this.#lost.abort(new LostConnection(scrubbed(reason, this.login)));
    this.#channel?.terminate();
  }

  /** The client would wait for ever for the answer to what it sends on a closed socket. */
  #ask<T>(request: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const signals = signal ? [this.#lost.signal, signal] : [this.#lost.signal];
    return new Promise<T>((resolve, reject) => {
      for (const each of signals) each.throwIfAborted();
      const giveUp = ({ target }: Event): void => reject((target as AbortSignal).reason);
      for (const each of signals) each.addEventListener("abort", giveUp);
      this.#unanswered++;
      request()
        .then(resolve, (error: unknown) => reject(new InputError(scrubbed(messageOf(error), this.login))))
        .finally(() => {
          this.#unanswered--;
          for (const each of signals) each.removeEventListener("abort", giveUp);
        });
    });
  }
}

/** A name with several addresses fails with an error for each, and no message of its own. */
function reasonOf(error: Error): string {
  return (error instanceof AggregateError ? error.errors : [error]).map(messageOf).join("; ");
}

function rowsIn({ data }: QueryResult<Value[]>, width: number): Value[][] {
  if (Array.isArray(data) && data.every((row) => Array.isArray(row) && row.length === width)) return data;
  throw new InputError("the server's reply does not hold the rows that it describes");
}
