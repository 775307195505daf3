import { type Connection, type Connections, connectionNamed, missingConnection } from "../../config/connections.ts";
import { type ReadSecret, scrubbed } from "../../config/secrets.ts";
import { InputError, messageOf } from "../../errors.ts";
import { LoginRefused, Refusals } from "../../gateway/refusals.ts";
import { GATEWAY_SECONDS, isGateway } from "../../gateway/types.ts";
import { QUERY_SECONDS, selectStatementOf } from "../sql.ts";
import type { Batch, Driver } from "./driver.ts";
import type { DatabaseType } from "./formats.ts";

const BATCH_ROWS = 1000;
const CLOSE_SECONDS = 2;

const DRIVERS: Record<DatabaseType, () => Promise<{ driver: Driver<Connection> }>> = {
  postgres: () => import("./postgres.ts"),
  oracle: () => import("./oracle.ts"),
  sqlserver: () => import("./sqlserver.ts"),
  ibmi: () => import("./db2i.ts"),
  zosmf: () => import("../../zos/db2/driver.ts"),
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
  /** A gateway's outlast this round. */
  readonly #lasting: Refusals;

  constructor(connections: Connections | undefined, readSecret: ReadSecret, lasting = new Refusals()) {
    this.#lasting = lasting;
    this.#connections = connections;
    this.#readSecret = readSecret;
  }

  /** Streams a query's result. An InputError says what went wrong, without the connection's name or its secret. */
  async *query(
    { connection: name, sql, timeoutSeconds: given, maxRows = Infinity }: Query,
    signal?: AbortSignal,
  ): AsyncGenerator<Batch> {
    const connection = connectionNamed(this.#connections, name);
    if (!connection) throw new InputError(missingConnection(this.#connections, name).join(". "));
    if (connection.type === "cics") throw new InputError("it is a CICS bridge, which takes no queries");
    const timeoutSeconds = given ?? (isGateway(connection) ? GATEWAY_SECONDS : QUERY_SECONDS);
    const { driver } = await DRIVERS[connection.type]();
    const statement = selectStatementOf(sql, driver.dialect);
    if (this.#refusals.has(name)) throw this.#refusals.get(name);
    const password = await this.#password(connection.password);
    await this.#lasting.requireNone(connection, password);
    const reasonOf = async (error: unknown): Promise<string> => {
      const reason = withoutSecret(error, connection, password);
      if (error instanceof LoginRefused) await this.#lasting.note(connection, password, reason);
      return reason;
    };

    const session = driver.session({ ...connection, password, timeoutSeconds });
    const late = `there was no answer within ${timeoutSeconds} s`;
    try {
      await timeLimit(
        timeoutSeconds,
        late,
        signal,
      )(() => session.open()).catch(async (error: unknown) => {
        const reason = await reasonOf(error);
        this.#refusals.set(
          name,
          new InputError(`cannot connect to ${connection.server}:${connection.port}: ${reason}`),
        );
        throw this.#refusals.get(name);
      });
      const inTime = timeLimit(timeoutSeconds, `${late}. Set timeout on the source to allow more seconds`, signal);
      const batches = session.select(statement.sql, Math.min(BATCH_ROWS, maxRows));
      for (let wanted = maxRows; wanted > 0; ) {
        const { done, value } = await inTime(() => batches.next()).catch(async (error: unknown) => {
          throw new InputError(await reasonOf(error));
        });
        if (done) break;
        yield { columns: value.columns, rows: value.rows.slice(0, wanted) };
        wanted -= value.rows.length;
      }
    } finally {
      await timeLimit(driver.closeSeconds ?? CLOSE_SECONDS, late)(() => session.close()).catch(() => undefined);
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

function withoutSecret(error: unknown, connection: Connection, password: string): string {
  if (error instanceof InputError && !isGateway(connection)) return error.message;
  const text = (error instanceof AggregateError ? error.errors : [error]).map(messageOf).join("; ");
  return scrubbed(text, { user: connection.user, password }).replace(/\s+/g, " ");
}
