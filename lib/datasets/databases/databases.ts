import { type Connections, connectionNamed, missingConnection } from "../../config/connections.ts";
import type { ReadSecret } from "../../config/secrets.ts";
import { InputError, messageOf } from "../../errors.ts";
import { QUERY_SECONDS, selectStatementOf } from "../sql.ts";
import type { Batch, Driver } from "./driver.ts";
import type { DatabaseType } from "./formats.ts";

const BATCH_ROWS = 1000;
const CLOSE_MS = 2000;

const DRIVERS: Record<DatabaseType, () => Promise<{ driver: Driver }>> = {
  postgres: () => import("./postgres.ts"),
  oracle: () => import("./oracle.ts"),
  sqlserver: () => import("./sqlserver.ts"),
};

export interface Query {
  connection: string;
  /** As a dbrequest has it. */
  sql: string;
  timeoutSeconds?: number;
  /** Absent for the whole result. */
  maxRows?: number;
}

/** The configured database servers, as this machine reaches them. Make one for each round of queries. */
export class Databases {
  readonly #connections: Connections | undefined;
  readonly #readSecret: ReadSecret;
  readonly #passwords = new Map<string, Promise<string>>();
  /** A login is not tried twice: a few wrong passwords lock an account. */
  readonly #refusals = new Map<string, InputError>();

  constructor(connections: Connections | undefined, readSecret: ReadSecret) {
    this.#connections = connections;
    this.#readSecret = readSecret;
  }

  /** Streams a query's result. An InputError says what went wrong, without the connection's name or its secret. */
  async *query(
    { connection: name, sql, timeoutSeconds = QUERY_SECONDS, maxRows = Infinity }: Query,
    signal?: AbortSignal,
  ): AsyncGenerator<Batch> {
    const connection = connectionNamed(this.#connections, name);
    if (!connection) throw new InputError(missingConnection(this.#connections, name).join(". "));
    const { driver } = await DRIVERS[connection.type]();
    const statement = selectStatementOf(sql, driver.dialect);
    if (this.#refusals.has(name)) throw this.#refusals.get(name);
    const password = await this.#password(connection.password);

    const session = driver.session({ ...connection, password, timeoutSeconds });
    const late = `there was no answer within ${timeoutSeconds} s`;
    try {
      await timeLimit(
        timeoutSeconds,
        late,
        signal,
      )(() => session.open()).catch((error: unknown) => {
        const reason = withoutSecret(error, password);
        this.#refusals.set(
          name,
          new InputError(`cannot connect to ${connection.server}:${connection.port}: ${reason}`),
        );
        throw this.#refusals.get(name);
      });
      const inTime = timeLimit(timeoutSeconds, `${late}. Set timeout on the source to allow more seconds`, signal);
      const batches = session.select(statement.sql, Math.min(BATCH_ROWS, maxRows));
      for (let wanted = maxRows; wanted > 0; ) {
        const { done, value } = await inTime(() => batches.next()).catch((error: unknown) => {
          throw new InputError(withoutSecret(error, password));
        });
        if (done) break;
        yield { columns: value.columns, rows: value.rows.slice(0, wanted) };
        wanted -= value.rows.length;
      }
    } finally {
      await timeLimit(CLOSE_MS / 1000, late)(() => session.close()).catch(() => undefined);
      signal?.throwIfAborted();
    }
  }

  async #password(reference: string | undefined): Promise<string> {
    if (reference === undefined) return "";
    const password = this.#passwords.get(reference) ?? this.#readSecret(reference);
    this.#passwords.set(reference, password);
    return password;
  }
}

/** One allowance for several calls. The time between them, which is the reader's, does not count. */
function timeLimit(seconds: number, message: string, signal?: AbortSignal): <T>(call: () => Promise<T>) => Promise<T> {
  let leftMs = seconds * 1000;
  return async (call) => {
    signal?.throwIfAborted();
    const began = performance.now();
    let giveUp = (): void => {};
    const limit = new Promise<never>((_, reject) => {
      giveUp = () => reject(new InputError(message));
    });
    const timer = setTimeout(giveUp, leftMs);
    signal?.addEventListener("abort", giveUp);
    try {
      return await Promise.race([call(), limit]);
    } catch (error) {
      // The server or the driver may have been the first to notice, each in its own words.
      throw performance.now() - began >= leftMs ? new InputError(message) : error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      leftMs -= performance.now() - began;
    }
  };
}

/** A server's message can quote anything. */
function withoutSecret(error: unknown, password: string): string {
  if (error instanceof InputError) return error.message;
  const text = (error instanceof AggregateError ? error.errors : [error]).map(messageOf).join("; ");
  const spellings =
    password === "" ? [] : [password, encodeURIComponent(password), JSON.stringify(password).slice(1, -1)];
  return spellings.reduce((rest, spelling) => rest.replaceAll(spelling, "***"), text).replace(/\s+/g, " ");
}
