import { DescribeExecutionCommand, type SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { Clock, Cursor, Executions } from "../run/engine.ts";
import type { RunRecord } from "../run/run-records.ts";
import { isTransient, unless } from "./clients.ts";

const DEAD = ["FAILED", "TIMED_OUT", "ABORTED"];

const executionNameOf = (runId: string, part: number): string => `${runId}_${part}`;

export class StepFunctions implements Executions {
  readonly #client: SFNClient;
  readonly #stateMachineArn: string;
  readonly #clock: Clock;

  constructor(client: SFNClient, stateMachineArn: string, clock: Clock) {
    this.#client = client;
    this.#stateMachineArn = stateMachineArn;
    this.#clock = clock;
  }

  async launch(cursor: Cursor): Promise<void> {
    const command = new StartExecutionCommand({
      stateMachineArn: this.#stateMachineArn,
      name: executionNameOf(cursor.runId, cursor.part),
      input: JSON.stringify(cursor),
    });
    await unless(["ExecutionAlreadyExists"], this.#client.send(command));
  }

  /** An execution that succeeded has handed over, and one that does not exist is about to start. */
  async abandoned(run: RunRecord): Promise<boolean> {
    if (this.#clock.now() > run.control.aliveUntilMs) return true;
    const command = new DescribeExecutionCommand({ executionArn: this.#executionArnOf(run) });
    try {
      return DEAD.includes((await unless(["ExecutionDoesNotExist"], this.#client.send(command)))?.status ?? "");
    } catch (error) {
      if (isTransient(error)) return false;
      throw error;
    }
  }

  #executionArnOf({ id, control }: RunRecord): string {
    return `${this.#stateMachineArn.replace(":stateMachine:", ":execution:")}:${executionNameOf(id, control.part)}`;
  }
}
