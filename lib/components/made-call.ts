import { type CallFields, fieldsOf, goesIn } from "./assemble.ts";
import type { Call, CallResult, Hex, Pointer, PointerResult, StubCall } from "./call.ts";
import type { Fields, Slot } from "./fields.ts";
import type { Interface, NamedArea } from "./interface.ts";
import type { ComponentProgram, Side } from "./model.ts";
import { type Held, heldIn } from "./values.ts";

/** A field's value, or why it has none. */
export type Seen = Held | { lack: string };

/** A call that reached its program, read by field. */
export class MadeCall {
  readonly component: ComponentProgram;
  readonly fields: CallFields;
  readonly call: Call;
  readonly result: Exclude<CallResult, { kind: "error" }>;

  constructor(component: ComponentProgram, described: Interface, call: Call, result: MadeCall["result"]) {
    this.component = component;
    this.fields = fieldsOf(component, described);
    this.call = call;
    this.result = result;
  }

  get returnCode(): number | undefined {
    return this.result.kind === "returned" ? this.result.returnCode : undefined;
  }

  callsOf(stub: string): StubCall[] {
    return this.result.stubCalls.filter(({ program }) => program === stub);
  }

  read(slot: Slot, side: Side): Seen {
    const { own } = this.fields;
    const area = own.areas[slot.area] as NamedArea;
    const found = side === "in" ? this.#given(area) : this.#returned(area);
    if ("lack" in found) return found;
    const seen = sliced(found.bytes, slot, own);
    const pointer = found.pointers?.find(({ offset }) => offset === slot.offset);
    if ("lack" in seen || !pointer || slot.storage.kind !== "pointer") return seen;
    const assigned = this.component.pointers.find(({ isAssigned, field }) => isAssigned && own.find(field) === slot);
    const isNull = pointer.to === "null" || pointer.to === "assigned";
    const target = ("area" in pointer && pointer.area) || (assigned?.to?.toUpperCase() ?? "elsewhere");
    return { ...seen, value: isNull ? null : target };
  }

  /** `number` counts from 1. What comes out is what went in, under the stub's answer. */
  readStub(stub: string, number: number, slot: Slot, side: Side): Seen {
    const calls = this.callsOf(stub);
    const passed = calls[number - 1]?.parameters[slot.area];
    if (number > calls.length) return { lack: `${stub} has no call ${number}: it had ${calls.length}` };
    if (!passed) return { lack: `call ${number} of ${stub} was not given parameter ${slot.area + 1}` };
    const { answers = [], used = 0 } = this.call.stubs.find(({ program }) => program === stub) ?? {};
    const { writes = [] } = (side === "out" && answers[Math.min(used + number, answers.length) - 1]) || {};
    const bytes = writes
      .filter(({ parameter }) => parameter === slot.area)
      .reduce(
        (hex, { offset, bytes }) => hex.slice(0, 2 * offset) + bytes + hex.slice(2 * offset + bytes.length),
        passed,
      );
    return sliced(bytes, slot, this.fields.stubs.get(stub) as Fields);
  }

  #given(area: NamedArea): { bytes: Hex; pointers?: Pointer[] } | { lack: string } {
    const given = goesIn(area) && this.call.areas.find(({ name }) => name === area.name);
    return given || { lack: `${area.name} did not go in` };
  }

  #returned({ name, use, input, output }: NamedArea): { bytes: Hex; pointers?: PointerResult[] } | { lack: string } {
    const { result, component, fields } = this;
    if (result.kind === "abend") return { lack: `${component.program} did not return (${result.code})` };
    if (input !== undefined && output === undefined) return { lack: `${name} has no "output", so it was not read` };
    if (use !== "assigned") {
      const area = result.areas.find((each) => each.name === name);
      return area && !area.isAbsent ? area : { lack: `the ${use} ${output ?? name} does not exist after the call` };
    }
    const { field = "" } = component.pointers.find(({ to }) => to?.toUpperCase() === name) ?? {};
    const slot = fields.own.find(field);
    const holder = result.areas.find((each) => each.name === fields.own.areas[slot.area]?.name);
    const bytes = holder?.pointers.find(({ offset }) => offset === slot.offset)?.bytes;
    return bytes ? { bytes } : { lack: `the program left ${slot.name} null, so there is no ${name}` };
  }
}

/** A container or a queue's item may end within text, which is then shorter. */
function sliced(area: Hex, slot: Slot, { dialect, areas }: Fields): Seen {
  const { offset, storage } = slot;
  const bytes = Buffer.from(area.slice(2 * offset, 2 * (offset + storage.size)), "hex");
  if (bytes.length === storage.size || (bytes.length > 0 && storage.kind === "text"))
    return heldIn(bytes, slot, dialect);
  return { lack: `${areas[slot.area]?.name} ends after ${area.length / 2} bytes, before the end of ${slot.name}` };
}
