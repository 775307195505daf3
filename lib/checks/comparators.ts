import type { Comparator, Condition } from "../scenario/model.ts";
import { ConditionFault } from "./condition-fault.ts";
import { compileDateFormat } from "./dates.ts";
import { parseDecimal } from "./decimal.ts";
import { orderingAgainst } from "./ordering.ts";
import { compilePattern } from "./pattern.ts";

export interface Outcome {
  holds: boolean;
  /** The value is not of the kind compared, so neither the condition nor its negative holds. */
  incomparable?: boolean;
  note?: string;
}

export type Predicate = (value: string | null) => Outcome;
type Compiler = (condition: Condition, unorderedBy?: string) => Predicate;

const HOLDS: Outcome = { holds: true };
const FAILS: Outcome = { holds: false };
const outcomeOf = (holds: boolean): Outcome => (holds ? HOLDS : FAILS);

const incomparable = ({ as }: Condition): Outcome => ({
  holds: false,
  incomparable: true,
  note: as === "text" ? "The value is null" : `The value is not a ${as ?? "number"}`,
});

const ordered =
  (accepts: (order: number) => boolean): Compiler =>
  (condition) => {
    const against = orderingAgainst(condition.expected, condition);
    const unfit = incomparable(condition);
    return (value) => {
      const order = value === null ? undefined : against(value);
      return order === undefined ? unfit : outcomeOf(accepts(order));
    };
  };

const equal: Compiler = (condition, unorderedBy) => {
  const { expected, as, tolerance } = condition;
  if (tolerance !== undefined || as === "number" || as === "date") return ordered((order) => order === 0)(condition);
  const sorted = (text: string): string => (unorderedBy ? text.split(unorderedBy).sort().join(unorderedBy) : text);
  const target = sorted(expected);
  const against = !as && parseDecimal(expected) ? orderingAgainst(expected, condition) : undefined;
  return (value) => {
    if (sorted(value ?? "") === target) return HOLDS;
    if (against?.(value ?? "") !== 0) return FAILS;
    return {
      holds: true,
      note: `"${value}" equals "${expected}" only as a number; as="number" or as="text" says which is meant`,
    };
  };
};

const inList: Compiler = (condition, unorderedBy) => {
  const items = itemsBetween("(", ")", condition.expected);
  if (!items) throw new ConditionFault(`"${condition.expected}" is not a list of values`, "Write it as (a,b,c).");
  const members = items.map((expected) => equal({ ...condition, expected }, unorderedBy));
  return (value) => {
    const outcomes = members.map((member) => member(value));
    return outcomes.includes(HOLDS) ? HOLDS : (outcomes.find((outcome) => outcome !== FAILS) ?? FAILS);
  };
};

const inRange: Compiler = (condition) => {
  const [min, max, ...more] = itemsBetween("[", "]", condition.expected) ?? [];
  if (!min || !max || more.length) {
    throw new ConditionFault(`"${condition.expected}" is not a range`, "Write it as [min,max], with decimal points.");
  }
  const atLeast = COMPILERS.gtoe({ ...condition, expected: min });
  const atMost = COMPILERS.ltoe({ ...condition, expected: max });
  if (!COMPILERS.ltoe({ ...condition, expected: max, tolerance: undefined })(min).holds) {
    throw new ConditionFault(`The range ${condition.expected} ends before it starts`, `Did you mean [${max},${min}]?`);
  }
  return (value) => {
    const lower = atLeast(value);
    return lower.holds ? atMost(value) : lower;
  };
};

export function itemsBetween(open: string, close: string, expected: string): string[] | undefined {
  const text = expected.trim();
  const inner = text.slice(1, -1).trim();
  if (!text.startsWith(open) || !text.endsWith(close) || !inner) return undefined;
  return inner.split(",").map((item) => item.trim());
}

/** For comparators that look at a value's spelling, and so take neither `as` nor `tolerance`. */
const bySpelling =
  (compile: (expected: string) => (value: string | null) => boolean): Compiler =>
  ({ comparator, expected, as, tolerance }) => {
    const idle = tolerance !== undefined ? "tolerance" : as && as !== "text" && "as";
    if (idle) throw new ConditionFault(`"${idle}" means nothing with the comparator ${comparator}`, "Remove it.", idle);
    const test = compile(expected);
    return (value) => outcomeOf(test(value));
  };

const matching = bySpelling((expected) => {
  const pattern = compilePattern(expected);
  return (value) => pattern.test(value ?? "");
});

const isNull = bySpelling((expected) => {
  if (expected) throw new ConditionFault("null and notnull take no expected value", "Remove it.");
  return (value) => value === null;
});

const formatted = (kind: "date" | "time"): Compiler =>
  bySpelling((expected) => {
    const fits = compileDateFormat(expected, kind);
    return (value) => fits(value ?? "");
  });

const not =
  (compile: Compiler): Compiler =>
  (condition, unorderedBy) => {
    const positive = compile(condition, unorderedBy);
    return (value) => {
      const outcome = positive(value);
      if (outcome.incomparable) return outcome;
      return outcome.note ? { ...outcome, holds: !outcome.holds } : outcomeOf(!outcome.holds);
    };
  };

const COMPILERS: Record<Comparator, Compiler> = {
  eq: equal,
  noeq: not(equal),
  gt: ordered((order) => order > 0),
  lt: ordered((order) => order < 0),
  gtoe: ordered((order) => order >= 0),
  ltoe: ordered((order) => order <= 0),
  match: matching,
  nomatch: not(matching),
  "in range": inRange,
  "not in range": not(inRange),
  "in list": inList,
  "not in list": not(inList),
  null: isNull,
  notnull: not(isNull),
  date: formatted("date"),
  time: formatted("time"),
};

export const COMPARATORS = Object.keys(COMPILERS) as Comparator[];

/** Throws a ConditionFault where the condition itself is at fault. */
export function compileCondition(condition: Condition, unorderedBy?: string): Predicate {
  return COMPILERS[condition.comparator](condition, unorderedBy);
}
