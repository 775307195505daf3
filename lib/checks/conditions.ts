import { messageOf } from "../errors.ts";
import type { Condition } from "../scenario/model.ts";
import { compileCondition } from "./comparators.ts";
import type { ObservedValue, Verdict } from "./observation.ts";
import { withinTimeLimit } from "./time-limit.ts";

/** The verdict's warnings are the condition's own, without the observation's. */
export function judgeValue({ value, unorderedBy }: ObservedValue, condition: Condition): Verdict {
  try {
    const predicate = compileCondition(condition, unorderedBy);
    const { holds, note } = withinTimeLimit(() => predicate(value));
    if (holds) return { status: "passed", observed: value, ...(note && { warnings: [note] }) };
    return { status: "failed", observed: value, ...(note && { message: note }) };
  } catch (error) {
    return { status: "error", observed: value, message: messageOf(error) };
  }
}
