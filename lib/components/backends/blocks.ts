import { InputError } from "../../errors.ts";
import type { Answer, Area, AreaResult, Call, CallOutcome, PointerResult, Stub, StubCall } from "../call.ts";
import { sizeOf } from "./abilities.ts";
import type { Representation } from "./representation.ts";

/**
 * The driver reads and writes fixed blocks. Each starts with text: a tag, two places of four digits that count from 1,
 * and a signed number. An item takes as many blocks as its bytes need.
 */
export const HEAD_BYTES = 24;
export const DATA_BYTES = 1000;
export const BLOCK_BYTES = HEAD_BYTES + DATA_BYTES;
export const MAX_STUB_BLOCKS = 30_000;

export const TAGS = {
  started: "S",
  returned: "R",
  area: "A",
  answer: "W",
  overrun: "G",
  pointer: "P",
  assigned: "M",
  stubCall: "C",
  stubParameter: "I",
  shortParameter: "T",
  limit: "L",
  ended: "E",
} as const;

interface Item {
  tag: string;
  first: number;
  second: number;
  number: number;
  data: Buffer[];
}

export const answersLeft = ({ answers, used = 0 }: Stub): Answer[] => answers.slice(Math.min(used, answers.length - 1));

export const writesOf = (stub: Stub): Answer["writes"] => answersLeft(stub).flatMap(({ writes }) => writes);

export function inputBlocks({ areas, stubs }: Call, { dialect }: Representation): Buffer[] {
  const blocksOf = (tag: string, first: number, hex: string): Buffer[] => {
    const text = `${tag}${String(first + 1).padStart(4, "0")}`.padEnd(HEAD_BYTES, "0");
    const head = Buffer.from([...text].map((one) => dialect.characters?.indexOf(one) ?? one.charCodeAt(0)));
    const bytes = Buffer.from(hex, "hex");
    return Array.from({ length: Math.ceil(bytes.length / DATA_BYTES) }, (_, at) =>
      Buffer.concat([head, bytes.subarray(at * DATA_BYTES, (at + 1) * DATA_BYTES)], BLOCK_BYTES),
    );
  };
  return [
    ...areas.flatMap(({ bytes }, at) => blocksOf(TAGS.area, at, bytes)),
    ...stubs.flatMap((stub, at) => writesOf(stub).flatMap(({ bytes }) => blocksOf(TAGS.answer, at, bytes))),
  ];
}

/** What the driver and the stubs wrote, as far as they came. */
export class Trace {
  readonly #call: Call;
  readonly #items: Item[] = [];
  readonly #pointerBytes: number;

  constructor(call: Call, blocks: Uint8Array[], { dialect, compiler }: Representation) {
    this.#call = call;
    this.#pointerBytes = compiler.pointerBytes;
    for (const block of blocks.filter(({ length }) => length === BLOCK_BYTES)) {
      const head = [...block.subarray(0, HEAD_BYTES)].map(
        (byte) => dialect.characters?.[byte] ?? String.fromCharCode(byte),
      );
      const [, tag, first, second, number] = /^([A-Z])(\d{4})(\d{4})([+-]\d{14})$/.exec(head.join("")) ?? [];
      if (!tag) throw new InputError("the driver's output is damaged");
      const item: Item = { tag, first: Number(first), second: Number(second), number: Number(number), data: [] };
      const last = this.#items.at(-1);
      const continues =
        last?.tag === tag && tag !== TAGS.stubCall && last.first === item.first && last.second === item.second;
      if (!continues) this.#items.push(item);
      (continues ? last : item).data.push(Buffer.from(block.subarray(HEAD_BYTES)));
    }
  }

  get hasStarted(): boolean {
    return this.#find(TAGS.started) !== undefined;
  }

  /** Undefined where the program did not come back, and the trace does not say why. */
  outcome(): CallOutcome | undefined {
    const { program, stubs, areas } = this.#call;
    const short = this.#find(TAGS.shortParameter);
    if (short) {
      const stub = stubs[short.first - 1] as Stub;
      const lengths = `${short.number} bytes as parameter ${short.second}, and its stub takes ${stub.parameters[short.second - 1]}`;
      return { kind: "error", message: `${stub.program} was called with ${lengths}` };
    }
    if (this.#find(TAGS.limit)) {
      return { kind: "error", message: `the stubs' calls fill more than the limit of ${MAX_STUB_BLOCKS} blocks` };
    }
    const returned = this.#find(TAGS.returned);
    if (!returned) return undefined;
    const overrun = this.#find(TAGS.overrun);
    if (overrun) {
      const { name, bytes } = areas[overrun.first - 1] as Area;
      return { kind: "error", message: `${program} wrote beyond the ${sizeOf(bytes)} bytes of ${name}` };
    }
    if (!this.#find(TAGS.ended)) {
      const message = `${program} returned, but its areas, or the memory that it assigned, could not be read`;
      return { kind: "error", message };
    }
    const results = areas.map((area, at) => this.#areaResult(area, at + 1));
    return { kind: "returned", areas: results, returnCode: returned.number, stubCalls: this.#stubCalls() };
  }

  abend(code: string, message: string): CallOutcome {
    return { kind: "abend", code, message, stubCalls: this.#stubCalls() };
  }

  stoppedRun(returnCode: number): CallOutcome {
    return this.abend("STOP RUN", `${this.#call.program} ended the run with code ${returnCode}, and did not return`);
  }

  #find(tag: string, first?: number, second = 0): Item | undefined {
    return this.#items.find((item) => item.tag === tag && (!first || (item.first === first && item.second === second)));
  }

  #bytes(size: number, tag: string, first: number, second = 0): Buffer {
    const bytes = Buffer.concat(this.#find(tag, first, second)?.data ?? []);
    if (bytes.length < size) throw new InputError("the driver's output is incomplete");
    return bytes.subarray(0, size);
  }

  #areaResult({ name, bytes: input, pointers = [] }: Area, place: number): AreaResult {
    const bytes = this.#bytes(sizeOf(input), TAGS.area, place);
    const results = pointers.map((pointer, at): PointerResult => {
      const { offset } = pointer;
      // An address differs from run to run.
      bytes.fill(0, offset, offset + this.#pointerBytes);
      const target = this.#find(TAGS.pointer, place, at + 1)?.number;
      if (target === undefined) throw new InputError("the driver's output is incomplete");
      if (target === 0) return { offset, to: "null" };
      const area = this.#call.areas[target - 1]?.name;
      const result: PointerResult = area ? { offset, to: "area", area } : { offset, to: "elsewhere" };
      if (pointer.to === "assigned")
        result.bytes = this.#bytes(pointer.length, TAGS.assigned, place, at + 1).toString("hex");
      return result;
    });
    return { name, bytes: bytes.toString("hex"), pointers: results };
  }

  #stubCalls(): StubCall[] {
    const calls: StubCall[] = [];
    for (const { tag, first, second, data } of this.#items) {
      const { program, parameters } = this.#call.stubs[first - 1] ?? { program: "", parameters: [] };
      if (tag === TAGS.stubCall) calls.push({ program, parameters: parameters.map(() => null) });
      if (tag !== TAGS.stubParameter) continue;
      calls.at(-1)?.parameters.splice(second - 1, 1, Buffer.concat(data).toString("hex", 0, parameters[second - 1]));
    }
    return calls;
  }
}
