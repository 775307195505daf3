import { execute } from "../../lib/local/state-machine.ts";
import { awsError } from "./json-service.ts";

export const MAX_STATE_BYTES = 262_144;
export const MAX_EVENTS = 25_000;
/** History events, beside the two of entering and leaving. An attempt of a Task adds three more. */
const EXTRA_EVENTS = { Map: 2 };
const EVENTS_AN_ATTEMPT = 3;
const EVENTS_AN_ITERATION = 2;

const never = () => new Promise(() => {});

/** Stands in for the Step Functions service, with the limits that the interpreter lacks. */
export class StepFunctions {
  executions = [];

  constructor({ machine, clock, invoke, emit }) {
    const text = machine.DefinitionString.replace(/\$\{(\w+)\}/g, (_, name) => machine.DefinitionSubstitutions[name]);
    Object.assign(this, { arn: machine.arn, definition: JSON.parse(text), clock, invoke, emit });
  }

  StartExecution({ stateMachineArn, name, input }) {
    if (stateMachineArn !== this.arn) throw awsError("StateMachineDoesNotExist");
    if (!/^[\w-]{1,80}$/.test(name)) throw awsError("InvalidName");
    const executionArn = `${this.arn.replace(":stateMachine:", ":execution:")}:${name}`;
    const earlier = this.executions.find((execution) => execution.name === name);
    if (earlier && (earlier.status !== "RUNNING" || earlier.input !== input)) throw awsError("ExecutionAlreadyExists");
    if (!earlier) {
      const execution = {
        executionArn,
        name,
        input,
        status: "RUNNING",
        events: 2,
        states: [],
        waits: [],
        largestState: 0,
      };
      this.executions.push(execution);
      this.clock.active(() => this.#run(execution));
    }
    return { executionArn };
  }

  DescribeExecution({ executionArn }) {
    const { name, status } = this.#find(executionArn);
    return { executionArn, name, status };
  }

  /** Runs no Catch, and leaves a Lambda that is under way to finish. */
  StopExecution({ executionArn }) {
    this.#end(this.#find(executionArn), "ABORTED");
  }

  /** As an error that no Catch sees. */
  fail(execution) {
    this.#end(execution, "FAILED", "States.Runtime");
  }

  #find(executionArn) {
    const execution = this.executions.find((candidate) => candidate.executionArn === executionArn);
    if (!execution) throw awsError("ExecutionDoesNotExist");
    return execution;
  }

  #end(execution, status, error) {
    if (execution.status !== "RUNNING") return;
    Object.assign(execution, { status, error });
    const { executionArn, name } = execution;
    const detail = { executionArn, stateMachineArn: this.arn, name, status };
    this.emit({ source: "aws.states", "detail-type": "Step Functions Execution Status Change", detail });
    execution.halt?.();
  }

  async #run(execution) {
    const account = (events, payload) => {
      execution.events += events;
      execution.largestState = Math.max(execution.largestState, Buffer.byteLength(JSON.stringify(payload ?? null)));
      if (execution.events > MAX_EVENTS) this.#end(execution, "FAILED", "the history limit");
      if (execution.largestState > MAX_STATE_BYTES) this.#end(execution, "FAILED", "States.DataLimitExceeded");
    };
    const isRunning = () => execution.status === "RUNNING";
    const world = {
      entered: (name, type, input) => {
        execution.states.push(name);
        account(2 + (EXTRA_EVENTS[type] ?? 0) + (type === "Map" ? input.lanes.length * EVENTS_AN_ITERATION : 0), input);
      },
      invoke: async (arn, payload) => {
        account(EVENTS_AN_ATTEMPT, payload);
        if (!isRunning()) return never();
        const output = await this.invoke(arn, payload);
        account(0, output);
        return output;
      },
      wait: (state, seconds) => {
        execution.waits.push({ state, seconds });
        return isRunning() ? this.clock.sleep(seconds * 1000) : never();
      },
    };
    const halted = new Promise((resolve) => {
      execution.halt = resolve;
    });
    await Promise.race([execute(this.definition, JSON.parse(execution.input), world), halted]).then(
      () => this.#end(execution, "SUCCEEDED"),
      (error) => this.#end(execution, "FAILED", error),
    );
  }
}
