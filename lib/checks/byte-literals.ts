import { bytesOfLiteral, hexLiteral } from "../cobol/hex.ts";
import type { Condition } from "../scenario/model.ts";
import { itemsBetween } from "./comparators.ts";
import { ConditionFault } from "./condition-fault.ts";

const BRACKETS: Record<string, string> = {
  "in list": "()",
  "not in list": "()",
  "in range": "[]",
  "not in range": "[]",
};
const BY_SPELLING = ["match", "nomatch", "date", "time", "null", "notnull"];

/** A condition on a COBOL field. With x'..' literals it tests the field's bytes, which are spelled as such a literal. */
export function onBytes(condition: Condition): Condition {
  const { comparator, expected, as, tolerance } = condition;
  const [open = "", close = ""] = BRACKETS[comparator] ?? "";
  const items = open ? (itemsBetween(open, close, expected) ?? []) : [expected];
  if (BY_SPELLING.includes(comparator) || !items.some((item) => /^\s*x(['"]).*\1\s*$/i.test(item))) return condition;
  const literals = items.map((item) => {
    const bytes = bytesOfLiteral(item);
    if (bytes) return bytes;
    throw new ConditionFault(
      `${item} is not a literal of bytes`,
      "Write each value as x'61A5', with two digits a byte.",
    );
  });
  const [length = 0, other] = new Set(literals.map((bytes) => bytes.length));
  if (other !== undefined)
    throw new ConditionFault("The literals differ in length", "Give all the field's bytes in each.");
  const idle = tolerance !== undefined ? "tolerance" : as && as !== "text" && "as";
  if (idle) throw new ConditionFault(`"${idle}" means nothing for bytes`, "Remove it.", idle);
  return {
    ...condition,
    expected: open + literals.map(hexLiteral).join(",") + close,
    as: "text",
    literalBytes: length,
  };
}
