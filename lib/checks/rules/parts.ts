import type { Clause, Comparison, Lookup, Operand, Rule, Unique } from "./model.ts";

type Part = Clause | Unique;

const operandsOf = ({ value, expected }: Comparison): Operand[] => (expected ? [value, expected] : [value]);

export const partsOf = ({ when, requirements }: Rule): Part[] => [...when, ...requirements];

export const lookupsOf = (rule: Rule): Lookup[] => partsOf(rule).flatMap(lookupsIn);

function lookupsIn(part: Part): Lookup[] {
  if ("clauses" in part) return part.clauses.flatMap(lookupsIn);
  if (part.kind === "comparison") return operandsOf(part).filter((operand) => typeof operand !== "string");
  return part.kind === "unique" ? [] : [part];
}

/** Those of the record itself. */
export function fieldsIn(part: Part): string[] {
  if ("clauses" in part) return part.clauses.flatMap(fieldsIn);
  if (part.kind === "unique") return part.fields;
  const operands: (string | Lookup)[] = part.kind === "comparison" ? operandsOf(part) : [part];
  return operands.flatMap((operand) =>
    typeof operand === "string" ? operand : operand.links.map(({ field }) => field),
  );
}

/** Those of the linked records, but for what its <when> reads. */
export function linkedFieldsIn({ links, field }: Lookup & { field?: string }): string[] {
  return [...links.map(({ to }) => to), ...(field === undefined ? [] : [field])];
}
