import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { messageOf } from "../errors.ts";
import type { CommandStatus, Host, Hosts, Pool } from "../run/ports.ts";

export type StartAgent = (runId: string, step: number, signal: AbortSignal) => Promise<void>;

interface Command {
  status: CommandStatus;
  controller: AbortController;
  done: Promise<void>;
}

/** Every pool is this machine, and the agent runs inside this process. */
export class ThisMachine implements Hosts {
  readonly #commands = new Map<string, Command>();
  readonly #startAgent: StartAgent;
  readonly #pool: Pool;
  #latest: Promise<void> = Promise.resolve();

  constructor(startAgent: StartAgent, settings: Omit<Pool, "name"> = { limit: Infinity }) {
    this.#startAgent = startAgent;
    this.#pool = { name: "local", ...settings };
  }

  pool(): Pool {
    return this.#pool;
  }

  async online(): Promise<Host[]> {
    return [{ id: hostname(), platform: process.platform === "win32" ? "windows" : "linux" }];
  }

  async send(_host: Host, runId: string, step: number): Promise<string> {
    const controller = new AbortController();
    const done = this.#startAgent(runId, step, controller.signal)
      .then(() => "the agent ended", messageOf)
      .then((detail) => {
        command.status = { state: "ended", detail };
      });
    const command: Command = { status: { state: "running" }, controller, done };
    const commandId = randomUUID();
    this.#commands.set(commandId, command);
    this.#latest = done;
    return commandId;
  }

  async status(_host: Host, commandId: string): Promise<CommandStatus> {
    return this.#commands.get(commandId)?.status ?? { state: "ended", detail: "the program that started it has ended" };
  }

  async cancel(_host: Host, commandId: string): Promise<void> {
    this.#commands.get(commandId)?.controller.abort();
  }

  /** Settles when the latest job has ended, so that nobody need wait for the next poll. */
  get idle(): Promise<void> {
    return this.#latest;
  }

  async stopAll(): Promise<void> {
    for (const { controller } of this.#commands.values()) controller.abort();
    await Promise.all([...this.#commands.values()].map(({ done }) => done));
  }
}
