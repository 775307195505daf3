import type { Call, CicsBackend } from "../call.ts";
import { sizeOf, useOf } from "./abilities.ts";

const MAX_CICS_BYTES = 32_763;
const EIB_BYTES = 85;
const MAX_NAME_LENGTH = 16;
const MAX_CCSID = 65_535;
const SYMBOL = /&\{(?:task([4-8n])|user([1-8])|tran([1-4]))\}/g;
const TITLES = { parameter: "COMMAREA", eib: "EIB", twa: "TWA" };

export function* cicsFaults({ areas }: Call, { channel, transaction }: CicsBackend): Generator<string | undefined> {
  const using = (kind: string): number => areas.filter((area) => useOf(area) === kind).length;
  for (const [kind, title] of Object.entries(TITLES)) {
    if (using(kind) > 1) yield `the CICS back end does not support more than one ${title}`;
  }
  if (using("container") > 0 && channel === undefined) yield "containers need a channel";
  if (channel !== undefined) {
    if (using("parameter") > 0) yield "CICS passes a COMMAREA or a channel, and never both";
    yield whyNoName("channel", channel);
  }
  if (transaction !== undefined && !/^[!-~]{1,4}$/.test(transaction)) yield "a transaction's id has 1 to 4 characters";
  const containers = new Set<string>();
  for (const { name, bytes, use } of areas) {
    if (use?.kind === "eib" && sizeOf(bytes) !== EIB_BYTES) yield `${name} must have the ${EIB_BYTES} bytes of an EIB`;
    if (use?.kind !== "container" && sizeOf(bytes) > MAX_CICS_BYTES) {
      yield `${name} has ${sizeOf(bytes)} bytes, and only a container holds more than ${MAX_CICS_BYTES}`;
    }
    if (use?.kind !== "container" && use?.kind !== "queue") continue;
    const names = [use.input, use.output].filter((one) => one !== undefined);
    if (names.length === 0) yield `the ${use.kind} ${name} needs a name for input or for output`;
    for (const one of names) yield whyNoName(use.kind, one);
    if (use.kind === "queue") {
      if (use.sysid !== undefined && !/^[A-Z0-9@#$]{1,4}$/.test(use.sysid))
        yield "a SYSID has 1 to 4 capitals or digits";
      continue;
    }
    if (use.ccsid !== undefined && (use.type !== "char" || !(use.ccsid >= 1 && use.ccsid <= MAX_CCSID))) {
      yield `${name} cannot have that CCSID: one from 1 to ${MAX_CCSID} goes with a CHAR container`;
    }
    if (use.input && containers.has(use.input)) yield `two areas go into the container ${use.input}`;
    if (use.input) containers.add(use.input);
  }
}

function whyNoName(kind: string, name: string): string | undefined {
  const named = `the ${kind} name ${JSON.stringify(name)}`;
  const widthOf = (_: string, task?: string, user?: string, tran?: string): string =>
    "X".repeat(task === "n" ? 4 : Number(task ?? user ?? tran));
  const filled = kind === "channel" ? name : name.replace(SYMBOL, widthOf);
  if (filled.includes("&{")) return `${named} has a symbol that is unknown there`;
  if (!/^[!-~][ -~]*$/.test(filled)) return `${named} must be letters, digits and punctuation`;
  return filled.length > MAX_NAME_LENGTH ? `${named} comes to more than ${MAX_NAME_LENGTH} characters` : undefined;
}
