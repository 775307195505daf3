import type { Slot } from "./fields.ts";
import type { MadeCall, Seen } from "./made-call.ts";
import { type CallFacts, type FieldFacts, isActive, RETURN_CODE, type Side } from "./model.ts";

const MAX_FIELDS_KEPT = 500;
const MAX_VALUE_KEPT = 256;

export const stubFieldName = (stub: string, call: number, field: string): string => `${stub}(${call}).${field}`;

/** Beyond the limit, only the fields that assertions name are kept. */
export function factsOf(made: MadeCall): CallFacts {
  const { component, fields, result } = made;
  const asserted = component.assertions
    .filter(isActive)
    .flatMap((each) => ("field" in each && !each.stub && each.field) || [])
    .flatMap((field) => (field.toUpperCase() === RETURN_CODE ? [] : fields.own.find(field)));
  const slots = new Map<string, Slot>(
    [...fields.own.all.slice(0, MAX_FIELDS_KEPT), ...asserted].map((slot) => [slot.name, slot]),
  );
  const kept = [...slots.values()].map((slot) => rowOf(slot.name, (side) => made.read(slot, side)));
  let omitted = fields.own.all.filter(({ name }) => !slots.has(name)).length;
  const stubs: CallFacts["stubs"] = {};
  const limit = kept.length + MAX_FIELDS_KEPT;
  for (const [stub, { all }] of fields.stubs) {
    const count = made.callsOf(stub).length;
    stubs[stub] = count;
    for (let call = 1; call <= count; call++) {
      const shown = all.slice(0, limit - kept.length);
      omitted += all.length - shown.length;
      for (const slot of shown) {
        kept.push(rowOf(stubFieldName(stub, call, slot.name), (side) => made.readStub(stub, call, slot, side)));
      }
    }
  }
  return {
    program: component.program,
    backend: result.backend,
    returnCode: made.returnCode,
    abend: result.kind === "abend" ? result.code : undefined,
    stubs,
    fields: kept,
    omitted: omitted || undefined,
  };
}

function rowOf(name: string, read: (side: Side) => Seen): FieldFacts {
  const row: FieldFacts = { name };
  for (const side of ["in", "out"] as const) {
    const seen = read(side);
    if ("lack" in seen) continue;
    row[side] = seen.value?.slice(0, MAX_VALUE_KEPT) ?? null;
    if (seen.isInvalid) row.invalid = [...(row.invalid ?? []), side];
    if (row[side] !== seen.value) row.cut = [...(row.cut ?? []), side];
  }
  return row;
}
