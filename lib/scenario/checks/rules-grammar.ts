import { COMPARATORS } from "../../checks/comparators.ts";
import {
  any,
  boolean,
  type ChildRule,
  choice,
  type ElementRule,
  filled,
  id,
  list,
  optional,
  required,
  some,
  text,
  verbatim,
} from "../grammar-parts.ts";

const as = choice("text", "number", "date");
const comparing = {
  comparator: required(choice(...COMPARATORS)),
  expectedvalue: verbatim,
  expectedfield: filled,
  as,
  tolerance: filled,
};
const settings = { stopafter: filled, allowempty: boolean, mask: list };

/** Alternatives, each of which may have several parts. */
const withAlternatives = (clauses: Record<string, ChildRule>): Record<string, ChildRule> => ({
  ...clauses,
  anyOf: any({ children: { ...clauses, allOf: any({ children: clauses }) } }),
});

const when = any({ attributes: { field: required(filled), ...comparing } });
const link: ElementRule = { attributes: { field: required(filled), to: filled, as } };
const filters = withAlternatives({ when });
const exists = any({ attributes: { source: id }, children: { link: some(link), ...filters } });
const aggregate = optional({
  attributes: { function: required(choice("count", "sum", "min", "max", "average")), source: id, field: filled },
  children: { link: any(link), ...filters },
});
const test = any({ attributes: { field: filled, ...comparing }, children: { aggregate } });

export const RULE: ElementRule = {
  attributes: { id, ref: id, label: text, ...settings },
  children: {
    ...withAlternatives({ when, test, exists, notExists: exists }),
    unique: any({ attributes: { fields: required(list), as } }),
  },
};

export const RULE_COLLECTION: ElementRule = { attributes: settings, children: { rule: some(RULE) } };
