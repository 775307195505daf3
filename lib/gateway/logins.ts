import { type Connections, connectionNamed, missingConnection } from "../config/connections.ts";
import { type ReadSecret, scrubbed } from "../config/secrets.ts";
import { InputError, messageOf } from "../errors.ts";
import { LoginRefused, Refusals } from "./refusals.ts";
import type { GatewayConnection, GatewayType } from "./types.ts";

/** A connection whose `password` is the secret itself. */
export type GatewayLogin<T extends GatewayType = GatewayType> = GatewayConnection<T> & { password: string };

/** The gateway connections, as this machine reaches them. */
export class Logins {
  readonly #connections: Connections | undefined;
  readonly #readSecret: ReadSecret;
  readonly #refusals: Refusals;

  constructor(connections: Connections | undefined, readSecret: ReadSecret, refusals = new Refusals()) {
    this.#connections = connections;
    this.#readSecret = readSecret;
    this.#refusals = refusals;
  }

  /** Reads the password, and reaches no server. */
  async loginOf<T extends GatewayType>(name: string, type: T): Promise<GatewayLogin<T>> {
    const connection = connectionNamed(this.#connections, name);
    if (!connection) throw new InputError(missingConnection(this.#connections, name, type).join(". "));
    if (connection.type !== type) throw new InputError(`the connection "${name}" is not of type ${type}`);
    const password = connection.password === undefined ? "" : await this.#readSecret(connection.password);
    return { ...connection, password } as GatewayLogin<T>;
  }

  /** Whatever `work` throws becomes an InputError without the secret. After a LoginRefused, no work is started. */
  async use<T extends GatewayType, R>(name: string, type: T, work: (login: GatewayLogin<T>) => Promise<R>): Promise<R> {
    const login = (await this.loginOf(name, type)) as GatewayLogin;
    await this.#refusals.requireNone(login, login.password);
    try {
      return await work(login as GatewayLogin<T>);
    } catch (error) {
      throw new InputError(await this.accountOf(error, login));
    }
  }

  /** For an error that `work` does not throw on: its message without the secret. A refusal is noted. */
  async accountOf(error: unknown, login: GatewayLogin): Promise<string> {
    const message = scrubbed(messageOf(error), login);
    if (error instanceof LoginRefused) await this.#refusals.note(login, login.password, message);
    return message;
  }
}
