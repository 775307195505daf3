import vm from "node:vm";
import { codeOf, InputError } from "../errors.ts";

export const CONDITION_LIMIT_MS = 5000;

const script = new vm.Script("task()");
let context: vm.Context | undefined;

/** A vm time-out is the one thing that interrupts a regular expression on its own thread. */
export function withinTimeLimit<T>(task: () => T, milliseconds = CONDITION_LIMIT_MS): T {
  context ??= vm.createContext();
  context.task = task;
  try {
    return script.runInContext(context, { timeout: Math.ceil(milliseconds) });
  } catch (error) {
    if (codeOf(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new InputError(
      `The condition was stopped at its time limit of ${CONDITION_LIMIT_MS / 1000} s. In a regular expression, a repeat inside a repeat such as (a+)+ is the usual cause`,
    );
  } finally {
    context.task = undefined;
  }
}
