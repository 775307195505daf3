import {
  DescribeExecutionCommand,
  type SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import type { Clock, Cursor, Executions } from "../run/engine.ts";
import { DIED, type EarlyEnd, type RunRecord } from "../run/run-records.ts";
import { isTransient, unless } from "./clients.ts";

/** By the status of a run's latest execution. */
export const EXECUTION_ENDS: Record<string, EarlyEnd> = {
  FAILED: DIED,
  TIMED_OUT: DIED,
  ABORTED: { status: "cancelled", message: "The run's execution was stopped" },
};

const executionNameOf = (runId: string, part: number): string => `${runId}_${part}`;

export const runIdOfExecution = (name: string): string => name.replace(/_\d+$/, "");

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
  async abandoned(run: RunRecord): Promise<EarlyEnd | undefined> {
    if (this.#clock.now() > run.control.aliveUntilMs) return DIED;
    // A cancel may have missed an execution that was just starting, and that now sits in a long Wait.
    const { earlyEnd, closing, unwinding } = run.control;
    if (earlyEnd?.status === "cancelled" && !closing && !unwinding) return earlyEnd;
    const command = new DescribeExecutionCommand({ executionArn: this.#executionArnOf(run) });
    try {
      return EXECUTION_ENDS[(await unless(["ExecutionDoesNotExist"], this.#client.send(command)))?.status ?? ""];
    } catch (error) {
      if (isTransient(error)) return undefined;
      throw error;
    }
  }

  /** Its status event then has the sweep close the run. */
  async stop(run: RunRecord): Promise<void> {
    const command = new StopExecutionCommand({
      executionArn: this.#executionArnOf(run),
      cause: run.control.earlyEnd?.message,
    });
    await unless(["ExecutionDoesNotExist"], this.#client.send(command));
  }

  #executionArnOf({ id, control }: RunRecord): string {
    return `${this.#stateMachineArn.replace(":stateMachine:", ":execution:")}:${executionNameOf(id, control.part)}`;
  }
}
