import type { Condition } from "../scenario/model.ts";
import { ConditionFault } from "./condition-fault.ts";
import { parseInstant } from "./dates.ts";
import { compareDecimals, type Decimal, parseDecimal } from "./decimal.ts";

/** Places a value against an expected one: below 0, 0 or above. Undefined where it is not of the expected kind. */
export type Ordering = (value: string) => number | undefined;

export function orderingAgainst(expected: string, condition: Condition): Ordering {
  if (condition.as === "text") {
    if (condition.tolerance !== undefined) {
      throw new ConditionFault('A tolerance means nothing with as="text"', "Remove one of the two.", "tolerance");
    }
    const bytes = Buffer.from(expected);
    return (value) => Buffer.compare(Buffer.from(value), bytes);
  }
  const parse = condition.as === "date" ? parseInstant : parseDecimal;
  const target = parse(expected);
  if (!target) throw notOfKind(expected, condition);
  const tolerance = toleranceOf(condition);
  return (value) => {
    const parsed = parse(value);
    return parsed && compareDecimals(parsed, target, tolerance);
  };
}

function notOfKind(expected: string, { as }: Condition): ConditionFault {
  if (as === "date")
    return new ConditionFault(`"${expected}" is not a date`, "Write it as 2024-12-31 or 2024-12-31T23:59:00Z.");
  const suggestion = parseInstant(expected)
    ? 'To compare dates, add as="date".'
    : "Write a number as 1234.5, with a point and no separators.";
  return new ConditionFault(`"${expected}" is not a number`, suggestion);
}

function toleranceOf({ tolerance }: Condition): Decimal | undefined {
  if (tolerance === undefined) return undefined;
  const distance = parseDecimal(tolerance);
  if (distance && distance.sign >= 0) return distance;
  throw new ConditionFault(
    `The tolerance "${tolerance}" is not a distance`,
    "Give a number, such as 0.01.",
    "tolerance",
  );
}
