import { isJclName } from "../../zos/names.ts";
import type { Area, Call, Hex, Stub } from "../call.ts";
import { featuresOf, sizeOf, whyLacking } from "./abilities.ts";
import { cicsFaults } from "./cics-rules.ts";
import { representationOf } from "./representation.ts";
import { zosFaults } from "./zos-rules.ts";

export const MAX_AREA_BYTES = 2 ** 20;
const MAX_CALL_BYTES = 8 * 2 ** 20;
const MAX_AREAS = 64;
const MAX_POINTERS = 256;
const MAX_STUBS = 50;
const MAX_ANSWERS = 1000;
/** IBM's RETURN-CODE has four digits. */
const MAX_RETURN_CODE = 9999;
/** These names are pasted into generated source. */
const HOST_PROGRAM = /^[A-Za-z0-9][\w-]{0,29}$/;

/** Why the call's back end cannot make it. The values of its bytes play no part, so validation can ask too. */
export function whyRefused(call: Call): string | undefined {
  for (const fault of faultsOf(call)) if (fault) return fault;
  return undefined;
}

function* faultsOf(call: Call): Generator<string | undefined> {
  const { backend, areas, stubs, program, sources, libraries } = call;
  for (const feature of featuresOf(call)) yield whyLacking(backend.kind, feature);
  const names = [program, ...stubs.map((stub) => stub.program)];
  for (const [index, name] of names.entries()) {
    yield whyNoProgram(name, backend.kind === "gnucobol");
    if (names.indexOf(name) < index)
      yield `${name} is ${name === program ? "both called and stubbed" : "stubbed twice"}`;
  }
  if (areas.length > MAX_AREAS) yield `a call has at most ${MAX_AREAS} areas`;
  if (stubs.length > MAX_STUBS) yield `a call has at most ${MAX_STUBS} stubbed programs`;
  if (areas.flatMap(({ pointers = [] }) => pointers).length > MAX_POINTERS) {
    yield `a call has at most ${MAX_POINTERS} pointers`;
  }
  for (const area of areas) yield* areaFaults(area, call);
  for (const stub of stubs) yield* stubFaults(stub);
  const items = [...areas, ...stubs.flatMap(({ answers }) => answers.flatMap(({ writes }) => writes))];
  if (items.reduce((sum, { bytes }) => sum + sizeOf(bytes), 0) > MAX_CALL_BYTES) {
    yield "a call's areas and answers hold at most 8 MiB";
  }
  if (backend.kind === "gnucobol" && sources.length + libraries.length === 0) {
    yield `GnuCOBOL needs the source of ${program}, or a library that holds it`;
  }
  if (backend.kind === "zos") yield* zosFaults(call, backend);
  if (backend.kind === "cics") yield* cicsFaults(call, backend);
}

function whyNoProgram(name: string, isOnHost: boolean): string | undefined {
  const named = `the program name ${JSON.stringify(name)}`;
  if (/^ASSAY(DRV|IN|OUT|-)/i.test(name)) return `${named} is kept for the driver`;
  if (isOnHost) return HOST_PROGRAM.test(name) ? undefined : `${named} must be 1 to 30 letters, digits, - or _`;
  return isJclName(name) ? undefined : `${named} must be 1 to 8 capitals, digits, @, # or $`;
}

const isWithin = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

const isBytes = (bytes: Hex): boolean => isWithin(sizeOf(bytes), 1, MAX_AREA_BYTES) && !/[^\da-f]/i.test(bytes);

function* areaFaults({ name, bytes, pointers = [] }: Area, { areas, backend }: Call): Generator<string> {
  if (!isBytes(bytes)) yield `the area ${name} must hold from 1 byte to 1 MiB`;
  if (areas.filter((area) => area.name === name).length > 1) yield `two areas are named ${name}`;
  for (const pointer of pointers) {
    const last = sizeOf(bytes) - representationOf(backend).compiler.pointerBytes;
    if (!isWithin(pointer.offset, 0, last)) yield `a pointer lies outside the area ${name}`;
    if (pointer.to === "area" && !areas.some((area) => area.name === pointer.area)) {
      yield `a pointer in ${name} points to ${pointer.area}, which is no area of the call`;
    }
    if (pointer.to === "assigned" && !isWithin(pointer.length, 1, MAX_AREA_BYTES)) {
      yield `a pointer in ${name} must point to from 1 byte to 1 MiB`;
    }
  }
}

function* stubFaults({ program, parameters, answers, used = 0 }: Stub): Generator<string> {
  const stub = `the stub of ${program}`;
  if (parameters.length > MAX_AREAS) yield `${stub} has more than ${MAX_AREAS} parameters`;
  if (!parameters.every((size) => isWithin(size, 1, MAX_AREA_BYTES))) {
    yield `each parameter of ${stub} must hold from 1 byte to 1 MiB`;
  }
  if (!isWithin(answers.length, 1, MAX_ANSWERS)) yield `${stub} must have 1 to ${MAX_ANSWERS} answers`;
  if (!isWithin(used, 0, Number.MAX_SAFE_INTEGER)) yield `${stub} cannot go on from answer ${used}`;
  for (const { writes, returnCode } of answers) {
    if (!isWithin(returnCode, -MAX_RETURN_CODE, MAX_RETURN_CODE)) yield `${stub} cannot return the code ${returnCode}`;
    for (const { parameter, offset, bytes } of writes) {
      if (!isBytes(bytes) || !isWithin(offset, 0, (parameters[parameter] ?? 0) - sizeOf(bytes))) {
        yield `an answer of ${stub} lies outside its parameter ${parameter + 1}`;
      }
    }
  }
}
