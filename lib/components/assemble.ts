import { posix } from "node:path";
import { withForwardSlashes } from "../files/paths.ts";
import { whyLacking } from "./backends/abilities.ts";
import { whyRefused } from "./backends/refusals.ts";
import { representationOf } from "./backends/representation.ts";
import type { Area, AreaUse, Call, Pointer, Stub } from "./call.ts";
import { ComponentFault, noting, type Problem } from "./fault.ts";
import { Fields, type Slot } from "./fields.ts";
import { initialAreas } from "./initialise.ts";
import type { Interface, NamedArea } from "./interface.ts";
import type { ComponentProgram, Input, StubSpec } from "./model.ts";
import { encoded, type Held, moved } from "./values.ts";

export interface CallFields {
  own: Fields;
  /** By program. */
  stubs: Map<string, Fields>;
}

/** What the calls before this one have left. */
export interface Earlier {
  /** Undefined where it is too soon to know. */
  output(from: NonNullable<Input["from"]>): Held | undefined;
  stubCalls(program: string): number;
}

export interface Assembled {
  call: Call;
  problems: Problem[];
  warnings: string[];
}

type Assembly = Omit<Assembled, "call"> & { earlier: Earlier };

export function fieldsOf({ program, stubs }: ComponentProgram, described: Interface): CallFields {
  const representation = representationOf(described.backend, described.codePage);
  const ofStub = ({ program }: StubSpec, index: number): [string, Fields] => [
    program,
    new Fields(`The stub of ${program}`, described.stubs[index] ?? [], representation),
  ];
  return { own: new Fields(program, described.areas, representation), stubs: new Map(stubs.map(ofStub)) };
}

/** The call may be made only where there are no problems. */
export function assemble(component: ComponentProgram, described: Interface, earlier: Earlier): Assembled {
  const { own, stubs } = fieldsOf(component, described);
  const { backend } = described;
  const { program, source, settings, place } = component;
  const assembly: Assembly = { problems: [], warnings: [], earlier };
  const buffers = initialAreas(own);
  for (const { slot, bytes } of writesOf(component.inputs, own, assembly)) buffers[slot.area]?.set(bytes, slot.offset);
  const pointers = pointersOf(component, own, !whyLacking(backend.kind, "pointers"), assembly.problems);
  const areas = own.areas.flatMap((area, index): Area[] => {
    if (area.use === "assigned") return [];
    const bytes = (buffers[index] as Buffer).toString("hex");
    const inArea = [...pointers].flatMap(([slot, pointer]) => (slot.area === index ? pointer : []));
    return [{ name: area.name, bytes, use: useOf(area), pointers: inArea }];
  });
  const beside = source === undefined ? [] : [posix.dirname(withForwardSlashes(source))];
  const unstubbed = (settings.sources ?? []).filter((file) => !component.stubs.some((stub) => stub.source === file));
  const call: Call = {
    program,
    backend,
    sources: backend.kind === "gnucobol" ? [...(source ? [source] : []), ...unstubbed] : [],
    libraries: settings.libraries ?? [],
    copybooks: [...new Set([...beside, ...(settings.copypath ?? [])])],
    areas,
    stubs: component.stubs.map((stub) => stubOf(stub, stubs.get(stub.program) as Fields, assembly)),
  };
  const expectsCode = component.returnCode !== undefined;
  const refusal = whyRefused(call) ?? (expectsCode ? whyLacking(backend.kind, "returnCode") : undefined);
  if (refusal) assembly.problems.push({ place, message: `The call is refused: ${refusal}` });
  return { call, problems: assembly.problems, warnings: assembly.warnings };
}

function useOf({ use, input, output, type = "bit", ccsid, sysid }: NamedArea): AreaUse {
  if (use === "container") return { kind: use, input, output, type, ccsid };
  return use === "queue" ? { kind: use, input, output, sysid } : { kind: use === "assigned" ? "pointed" : use };
}

/** Assignments come first, so that any value overrides them. */
function writesOf(inputs: Input[], fields: Fields, assembly: Assembly): { slot: Slot; bytes: Buffer }[] {
  const { problems, warnings, earlier } = assembly;
  const bytesOf = ({ value, from }: Input, slot: Slot): Buffer | undefined => {
    if (value !== undefined || !from) return encoded(value ?? "", slot, fields.dialect);
    const held = earlier.output(from);
    const move = held && moved(held, slot, fields.dialect);
    if (move?.isTruncated) warnings.push(`${from.field} of ${from.process} was truncated to fit ${slot.name}`);
    return move?.bytes;
  };
  const ordered = inputs.toSorted((a, b) => Number(a.value !== undefined) - Number(b.value !== undefined));
  return ordered.flatMap(
    (input) =>
      noting(problems, input.place, () => {
        const slot = fields.find(input.field);
        requireSettable(slot, fields);
        const bytes = bytesOf(input, slot);
        return bytes && { slot, bytes };
      }) ?? [],
  );
}

export const goesIn = ({ use, input, output }: NamedArea): boolean =>
  use !== "assigned" && (input !== undefined || output === undefined);

function requireSettable({ name, area, storage }: Slot, { areas }: Fields): void {
  if (storage.kind === "pointer") throw new ComponentFault(`${name} is a pointer`, "Give it with <pointer>.");
  if (!goesIn(areas[area] as NamedArea)) throw new ComponentFault(`${name} is in an area that only comes out`);
}

function pointersOf(
  component: ComponentProgram,
  fields: Fields,
  hasPointers: boolean,
  problems: Problem[],
): Map<Slot, Pointer> {
  const plain = fields.all.filter(
    ({ storage, isRedefinition, trail }) =>
      hasPointers && storage.kind === "pointer" && !isRedefinition && trail.at(-1)?.entry.usage !== "procedure-pointer",
  );
  const pointers = new Map<Slot, Pointer>(plain.map((slot) => [slot, { offset: slot.offset, to: "null" }]));
  for (const { field, to, isAssigned, place } of component.pointers) {
    noting(problems, place, () => {
      const slot = fields.find(field);
      const { offset, name, storage } = slot;
      if (storage.kind !== "pointer") throw new ComponentFault(`${name} is not a pointer`);
      if (!goesIn(fields.areas[slot.area] as NamedArea)) {
        throw new ComponentFault(`${name} is in an area that only comes out, so it cannot be followed`);
      }
      const area = fields.areas.find((each) => each.name === to?.toUpperCase());
      if (!area) pointers.set(slot, { offset, to: "null" });
      else if (isAssigned) pointers.set(slot, { offset, to: "assigned", length: area.size });
      else pointers.set(slot, { offset, to: "area", area: area.name });
    });
  }
  return pointers;
}

function stubOf({ program, answers }: StubSpec, fields: Fields, assembly: Assembly): Stub {
  return {
    program,
    parameters: fields.areas.map(({ size }) => size),
    answers: answers.map(({ returnCode, inputs }) => ({
      returnCode,
      writes: writesOf(inputs, fields, assembly).map(({ slot, bytes }) => ({
        parameter: slot.area,
        offset: slot.offset,
        bytes: bytes.toString("hex"),
      })),
    })),
    used: assembly.earlier.stubCalls(program),
  };
}
